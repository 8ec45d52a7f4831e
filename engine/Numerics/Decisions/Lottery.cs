namespace CouplingEngine.Numerics.Decisions;

internal readonly record struct LotteryOutcome(double Loss, double Probability);

/// <summary>Losses with their probabilities, which sum to the probability of some event.</summary>
internal sealed class Lottery
{
    /// <summary>Sums that differ by less than this share differ by rounding alone.</summary>
    private const double Rounding = 1e-12;

    private List<LotteryOutcome> _prizes = [];

    public double Probability { get; private set; }

    /// <summary>The expected loss, given the event.</summary>
    public double Mean => _prizes.Sum(prize => prize.Probability * prize.Loss) / Probability;

    public double StandardDeviation => Math.Sqrt(MeanSquareAbout(Mean));

    internal static Lottery Nothing => new() { _prizes = [new LotteryOutcome(0, 1)], Probability = 1 };

    /// <summary>The risk profile: each distinct loss, ascending, with the probability of losing at most that.</summary>
    public List<LotteryOutcome> Cumulative()
    {
        List<LotteryOutcome> steps = [];
        double sum = 0;
        foreach (var (loss, probability) in _prizes.OrderBy(prize => prize.Loss))
        {
            if (steps.Count > 0 && loss - steps[^1].Loss <= Rounding * Math.Abs(loss))
            {
                steps.RemoveAt(steps.Count - 1);
            }

            steps.Add(new LotteryOutcome(loss, sum += probability));
        }

        return steps;
    }

    /// <summary>For each share, the least loss that is not exceeded with at least that probability.</summary>
    public double[] Quantiles(IEnumerable<double> shares)
    {
        List<LotteryOutcome> steps = Cumulative();
        return
        [
            .. shares.Select(share =>
                steps.First(step => step.Probability >= share * steps[^1].Probability - Rounding).Loss
            ),
        ];
    }

    internal void Add(Lottery other, double probability, double loss)
    {
        Probability += other.Probability * probability;
        _prizes.EnsureCapacity(_prizes.Count + other._prizes.Count);
        foreach (LotteryOutcome prize in other._prizes)
        {
            _prizes.Add(new LotteryOutcome(prize.Loss + loss, prize.Probability * probability));
        }
    }

    /// <summary>Where there are more prizes than <paramref name="bins"/>, merges those in each of that many equal ranges into their mean.</summary>
    internal void Coarsen(int bins)
    {
        if (_prizes.Count <= bins)
        {
            return;
        }

        double least = double.PositiveInfinity,
            most = double.NegativeInfinity;
        foreach (LotteryOutcome prize in _prizes)
        {
            (least, most) = (Math.Min(least, prize.Loss), Math.Max(most, prize.Loss));
        }

        double[] probabilities = new double[bins],
            sums = new double[bins];
        foreach (var (loss, probability) in _prizes)
        {
            int bin = most > least ? Math.Min(bins - 1, (int)((loss - least) / (most - least) * bins)) : 0;
            probabilities[bin] += probability;
            sums[bin] += probability * loss;
        }

        _prizes = new List<LotteryOutcome>(bins);
        for (int bin = 0; bin < bins; bin++)
        {
            if (probabilities[bin] > 0)
            {
                _prizes.Add(new LotteryOutcome(sums[bin] / probabilities[bin], probabilities[bin]));
            }
        }
    }

    private double MeanSquareAbout(double center) =>
        _prizes.Sum(prize => prize.Probability * (prize.Loss - center) * (prize.Loss - center)) / Probability;
}
