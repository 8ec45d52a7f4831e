namespace CouplingEngine.Numerics.Decisions;

/// <summary>A loss with a probability.</summary>
internal readonly record struct LotteryOutcome(double Loss, double Probability);

/// <summary>
/// The losses that can go with some event, such as a branch of a decision tree. Their probabilities sum to that of the
/// event.
/// </summary>
internal sealed class Lottery
{
    /// <summary>Sums that differ by less than this share differ by rounding alone.</summary>
    private const double Rounding = 1e-12;

    private List<LotteryOutcome> _outcomes = [];

    /// <summary>The probability of the event.</summary>
    public double Probability { get; private set; }

    /// <summary>The expected loss, given the event.</summary>
    public double Mean => _outcomes.Sum(outcome => outcome.Probability * outcome.Loss) / Probability;

    /// <summary>The standard deviation of the loss, given the event.</summary>
    public double StandardDeviation
    {
        get
        {
            double mean = Mean;
            double weightedSquares = 0;
            foreach (LotteryOutcome outcome in _outcomes)
            {
                double deviation = outcome.Loss - mean;
                weightedSquares += outcome.Probability * deviation * deviation;
            }

            return Math.Sqrt(weightedSquares / Probability);
        }
    }

    /// <summary>The lottery at the root of a tree: a loss of zero for certain.</summary>
    internal static Lottery NoLoss() =>
        new() { _outcomes = [new LotteryOutcome(Loss: 0, Probability: 1)], Probability = 1 };

    /// <summary>The risk profile: each distinct loss, ascending, with the probability of losing at most that.</summary>
    public List<LotteryOutcome> RiskProfile()
    {
        List<LotteryOutcome> profile = [];
        double probabilitySoFar = 0;
        foreach (LotteryOutcome outcome in _outcomes.OrderBy(outcome => outcome.Loss))
        {
            double loss = outcome.Loss;
            bool repeatsLastLoss = profile.Count > 0 && loss - profile[^1].Loss <= Rounding * Math.Abs(loss);
            if (repeatsLastLoss)
            {
                profile.RemoveAt(profile.Count - 1);
            }

            probabilitySoFar += outcome.Probability;
            profile.Add(new LotteryOutcome(loss, probabilitySoFar));
        }

        return profile;
    }

    /// <summary>For each share, the least loss that is not exceeded with at least that probability.</summary>
    public double[] Quantiles(IEnumerable<double> shares)
    {
        List<LotteryOutcome> profile = RiskProfile();
        return [.. shares.Select(Quantile)];

        double Quantile(double share) =>
            profile.First(point => point.Probability >= share * profile[^1].Probability - Rounding).Loss;
    }

    /// <summary>Adds the outcomes of another lottery, as they are after one more branching.</summary>
    /// <param name="probability">The probability of the branch, given the other lottery's event.</param>
    /// <param name="loss">What the branch adds to each loss.</param>
    internal void Add(Lottery other, double probability, double loss)
    {
        Probability += other.Probability * probability;
        _outcomes.EnsureCapacity(_outcomes.Count + other._outcomes.Count);
        foreach (LotteryOutcome outcome in other._outcomes)
        {
            _outcomes.Add(new LotteryOutcome(outcome.Loss + loss, outcome.Probability * probability));
        }
    }

    /// <summary>
    /// Leaves at most <paramref name="bins"/> outcomes. If there are more, the range of the losses is divided into that
    /// many equal bins, and the outcomes in each are merged into their mean.
    /// </summary>
    internal void Coarsen(int bins)
    {
        if (_outcomes.Count <= bins)
        {
            return;
        }

        double lowest = double.PositiveInfinity;
        double highest = double.NegativeInfinity;
        foreach (LotteryOutcome outcome in _outcomes)
        {
            lowest = Math.Min(lowest, outcome.Loss);
            highest = Math.Max(highest, outcome.Loss);
        }

        double[] probabilities = new double[bins];
        double[] weightedLosses = new double[bins];
        foreach (LotteryOutcome outcome in _outcomes)
        {
            double shareOfRange = highest > lowest ? (outcome.Loss - lowest) / (highest - lowest) : 0;
            int bin = Math.Min(bins - 1, (int)(shareOfRange * bins));
            probabilities[bin] += outcome.Probability;
            weightedLosses[bin] += outcome.Probability * outcome.Loss;
        }

        _outcomes = new List<LotteryOutcome>(bins);
        for (int bin = 0; bin < bins; bin++)
        {
            if (probabilities[bin] > 0)
            {
                double meanLoss = weightedLosses[bin] / probabilities[bin];
                _outcomes.Add(new LotteryOutcome(meanLoss, probabilities[bin]));
            }
        }
    }
}
