using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Estimates the relative error of a group's slopes where they matter, and says which runs would lower it most.
/// </summary>
internal sealed class SlopeAudit
{
    /// <summary>The error of slopes that take the response to one step for that to a step in any year.</summary>
    private const double SingleStepError = 0.1;

    /// <summary>
    /// A parabola departs from its chord by up to a quarter of its rise, and a gentler curve by less.
    /// </summary>
    private const double ErrorPerVariation = 0.1;

    /// <summary>An input that a single step makes look unimportant still counts as this share of all.</summary>
    private const double LeastShareOfInput = 0.01;

    /// <summary>The fewest pulses of which one can be checked against the others.</summary>
    private const int FirstPulses = 3;

    /// <summary>
    /// How many pulses are added at a time. It is not the number of workers, on which no result depends.
    /// </summary>
    private const int PulsesPerRefinement = 2;

    private readonly HeavyGroup _group;
    private readonly Measurement _measurement;
    private readonly GroupPrices _prices;
    private readonly double[] _importance;
    private readonly double _totalImportance;
    private readonly int _leastResponses;

    /// <param name="leastResponses">How many responses to each input are measured in any case.</param>
    public SlopeAudit(HeavyGroup group, Measurement measurement, GroupPrices prices, int leastResponses)
    {
        _group = group;
        _measurement = measurement;
        _prices = prices;
        _leastResponses = measurement.IsNoisy ? leastResponses : Math.Max(leastResponses, FirstPulses);
        _importance = prices.Importance(group, measurement.Base);

        // Slopes of zero may come from a step whose effects cancel, so they do not show that nothing matters.
        bool isBlind = _importance.All(importance => importance == 0) && prices.Outputs.Any(price => price != 0);
        if (isBlind)
        {
            Array.Fill(_importance, 1);
        }

        _totalImportance = _importance.Sum();
    }

    /// <summary>The root of the mean square over the input values, each counted by its importance.</summary>
    public double InterpolationError => Math.Sqrt(Gaps.Sum(gap => gap.Variance));

    private List<Gap> Gaps => field ??= _totalImportance == 0 ? [] : [.. _group.Inputs.SelectMany(GapsOf)];

    /// <summary>The starts of the next runs; empty if no run would help.</summary>
    public int[] NextStarts()
    {
        Gap[] worstFirst = [.. Gaps.Where(gap => gap.Variance > 0).OrderByDescending(gap => gap.Variance)];
        if (worstFirst.Length > 0 && worstFirst[0].IsWholeInput)
        {
            return FirstStarts(_group.InputAt(worstFirst[0].Positions[0]));
        }

        var worst = worstFirst.Where(gap => !gap.IsWholeInput).Take(PulsesPerRefinement);
        return [.. worst.Select(gap => Quantile(gap.Positions, 0.5))];
    }

    /// <summary>
    /// The starts that an input needs in any case and lacks: its first, and others spread by importance.
    /// </summary>
    public int[] FirstStarts(PortPath input)
    {
        int[] positions = input.FreePositions;
        var spread = Enumerable
            .Range(1, _leastResponses - 1)
            .Select(n => Quantile(positions, (double)n / _leastResponses));

        // Where all importance lies in a few periods, the quantiles coincide.
        int[] measured = MeasuredStarts(input);
        var candidates = spread.Prepend(positions[0]).Concat(positions).Except(measured);
        return [.. candidates.Take(_leastResponses - measured.Length)];
    }

    /// <summary>Where pulses are needed, the step of a survey does not count.</summary>
    private int[] MeasuredStarts(PortPath input)
    {
        bool counts = _measurement.NeedsSteps(input) || _measurement.HasPulses(input);
        return counts ? [.. _measurement.ResponsesTo(input).Select(response => response.Start)] : [];
    }

    private IEnumerable<Gap> GapsOf(PortPath input)
    {
        if (FirstStarts(input).Length > 0)
        {
            double share = Math.Max(ShareOf(input.FreePositions), LeastShareOfInput);
            yield return new Gap(input.FreePositions, share * SingleStepError * SingleStepError)
            {
                IsWholeInput = true,
            };
            yield break;
        }

        // Noise makes neighboring steps differ however close they are, so more of them would show nothing.
        if (_measurement.IsNoisy || SlopeInterpolation.AreExact(_group, _measurement, input))
        {
            yield break;
        }

        MeasuredResponse[] pulses = _measurement.ResponsesTo(input);
        double[] errors = [.. pulses.Select(pulse => ErrorIfLeftOut(pulse, pulses))];
        for (int index = 0; index < pulses.Length; index++)
        {
            bool isLast = index == pulses.Length - 1;
            int end = isLast ? input.Offset + input.Count : pulses[index + 1].Start;
            int[] positions =
            [
                .. input.FreePositions.Where(position => position > pulses[index].Start && position < end),
            ];

            // After the last pulse the slopes are held, as they are when that pulse is left out. The last two may agree
            // only because a peak lies between them, which the test of the one before then shows.
            yield return CreateGap(positions, isLast ? errors.TakeLast(2).Max() : ErrorBetween(errors, index));
        }
    }

    /// <summary>
    /// The first and the last pulse are no test of an interpolation, since they have a neighbor on one side.
    /// </summary>
    private static double ErrorBetween(double[] errors, int earlier)
    {
        int lastTest = Math.Max(errors.Length - 2, 1);
        double leftOut = Math.Max(
            errors[Math.Clamp(earlier, 1, lastTest)],
            errors[Math.Clamp(earlier + 1, 1, lastTest)]
        );

        // Leaving a pulse out doubles a gap, and the error of a polynomial through n points grows as its nth power.
        int points = Math.Min(errors.Length - 1, PulseKernel.NodesOfCubic);
        double estimate = leftOut / Math.Pow(2, points);

        // One or two tests can pass by chance, so few pulses are trusted only as far as they resemble one another.
        double variation = points < PulseKernel.NodesOfCubic ? Math.Max(errors[0], errors[^1]) : 0;
        return Math.Max(estimate, ErrorPerVariation * variation);
    }

    /// <summary>By what share the price of a pulse is missed by an interpolation between the other pulses.</summary>
    private double ErrorIfLeftOut(MeasuredResponse pulse, MeasuredResponse[] all)
    {
        double[] predicted = SlopeInterpolation.PredictPulse(_group, pulse.Start, all.Except([pulse]));
        double worth = Math.Max(_prices.WorthOfOutputs(pulse.Changes), _prices.WorthOfOutputs(predicted));
        double miss = _prices
            .Outputs.Select((price, output) => price * (predicted[output] - pulse.Changes[output]))
            .Sum();
        return worth == 0 ? 0 : Math.Abs(miss) / worth;
    }

    private Gap CreateGap(int[] positions, double error) =>
        new(positions, Variance: ShareOf(positions) * error * error);

    private double ShareOf(int[] positions) => positions.Sum(position => _importance[position]) / _totalImportance;

    /// <summary>
    /// The position up to which a share of the weight lies. Pulses are weighted by the root of the importance, since
    /// the error of a cubic grows much faster with a gap than the importance falls.
    /// </summary>
    private int Quantile(int[] positions, double share)
    {
        double WeightOf(int position) =>
            _measurement.NeedsSteps(_group.InputAt(position))
                ? _importance[position]
                : Math.Sqrt(_importance[position]);

        double remaining = share * positions.Sum(WeightOf);
        foreach (int position in positions)
        {
            remaining -= WeightOf(position);
            if (remaining <= 0)
            {
                return position;
            }
        }

        return positions[^1];
    }

    /// <summary>Neighboring input values whose slopes are not measured.</summary>
    /// <param name="Variance">Their share of the importance, times the square of their relative error.</param>
    private sealed record Gap(int[] Positions, double Variance)
    {
        /// <summary>Whether the input lacks even the responses that it needs in any case.</summary>
        public bool IsWholeInput { get; init; }
    }
}
