using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Turns the few responses of a measurement into the slope of every output value by every input value.
/// </summary>
internal static class SlopeInterpolation
{
    /// <summary>A response before its cause that is below this share of the largest is taken for rounding.</summary>
    private const double RoundingShare = 1e-6;

    /// <summary>By output value, and then by input value. An output value that is not used has none.</summary>
    public static double[][] AllSlopes(HeavyGroup group, Measurement measurement)
    {
        double[][] slopes = [.. group.IsOutputUsed.Select(isUsed => new double[isUsed ? group.InputSlots.Length : 0])];
        foreach (PortPath input in group.Inputs)
        {
            foreach (PortPath output in group.Outputs)
            {
                Func<int, double[]> slopesIn = Interpolate(group, measurement, input, output);
                foreach (int position in output.Positions.Where(position => group.IsOutputUsed[position]))
                {
                    slopesIn(output.YearAt(position)).CopyTo(slopes[position], input.Offset);
                }
            }
        }

        return slopes;
    }

    /// <summary>
    /// The one lag, in years, at which every pulse in an input has acted; null if the group remembers it for longer. A
    /// damage function has such a lag, and one whole step then gives all its slopes exactly.
    /// </summary>
    public static int? OnlyLag(HeavyGroup group, Measurement measurement, PortPath input)
    {
        var lags =
            from pulse in measurement.Pulses
            where input.Contains(pulse.Start)
            from output in @group.Outputs
            from position in output.Positions
            where pulse.Changes[position] != 0
            select output.YearAt(position) - input.YearAt(pulse.Start);
        bool hasScalar = group.Outputs.Any(output => output.Port.Kind == QuantityKind.Scalar);
        return !hasScalar && lags.Distinct().ToList() is [int only] ? only : null;
    }

    /// <summary>Whether the slopes by an input come from one whole step, by <see cref="OnlyLag"/>.</summary>
    public static bool AreExact(HeavyGroup group, Measurement measurement, PortPath input) =>
        WholeStep(measurement, input) is not null && OnlyLag(group, measurement, input) is not null;

    /// <summary>What some pulses predict of the response to another, for each output value.</summary>
    public static double[] PredictPulse(HeavyGroup group, int start, IEnumerable<MeasuredResponse> pulses)
    {
        PortPath input = group.InputAt(start);
        List<double> changes = [];
        foreach (PortPath output in group.Outputs)
        {
            PulseKernel kernel = KernelOf(input, output, pulses);
            changes.AddRange(YearsOf(output).Select(year => kernel.Slope(input.YearAt(start), year)));
        }

        return [.. changes];
    }

    /// <summary>A step in an input, which may act from the period after the last one that cannot read it.</summary>
    public static InputStep StepAt(PortPath input, int position)
    {
        int periodsAhead = ((Input)input.Port).Reach.HasFlag(Reach.Next) ? 2 : 1;
        int year = input.YearAt(position);
        return new InputStep(From: year - periodsAhead * input.Component.Clock.Step, To: year);
    }

    private static MeasuredResponse? WholeStep(Measurement measurement, PortPath input) =>
        Array.Find(measurement.Steps, step => input.Contains(step.Start) && step.Changes.All(double.IsFinite));

    /// <returns>For a year of the output, its slope by each value of the input.</returns>
    private static Func<int, double[]> Interpolate(
        HeavyGroup group,
        Measurement measurement,
        PortPath input,
        PortPath output
    )
    {
        if (AreExact(group, measurement, input))
        {
            return AtOneLag(input, output, WholeStep(measurement, input)!, OnlyLag(group, measurement, input)!.Value);
        }

        MeasuredResponse[] responses = measurement.ResponsesTo(input);
        return measurement.HasPulses(input)
            ? FromPulses(input, output, responses)
            : FromSteps(input, output, responses);
    }

    private static Func<int, double[]> AtOneLag(PortPath input, PortPath output, MeasuredResponse step, int lag)
    {
        var slopesByYear = output.Positions.ToDictionary(output.YearAt, position => step.Changes[position]);
        int[] inputYears = Array.ConvertAll(input.Positions, input.YearAt);
        return year => Array.ConvertAll(inputYears, inputYear => inputYear + lag == year ? slopesByYear[year] : 0);
    }

    private static Func<int, double[]> FromPulses(PortPath input, PortPath output, MeasuredResponse[] pulses)
    {
        PulseKernel kernel = KernelOf(input, output, pulses);
        int[] inputYears = Array.ConvertAll(input.Positions, input.YearAt);
        return year => Array.ConvertAll(inputYears, inputYear => kernel.Slope(inputYear, year));
    }

    private static Func<int, double[]> FromSteps(PortPath input, PortPath output, MeasuredResponse[] measured)
    {
        double[] years = YearsOf(output);
        List<StepResponse> responses = [];
        foreach (MeasuredResponse step in measured)
        {
            double[] changes = output.KnownIn(step.Changes);
            responses.Add(new StepResponse(StepAt(input, step.Start), years[..changes.Length], changes));
        }

        // A scalar has no lags. Its response is taken to fall evenly to that of a step after the end, which is none.
        if (output.Port.Kind == QuantityKind.Scalar)
        {
            InputStep last = StepAt(input, input.Positions[^1]);
            int period = input.Component.Clock.Step;
            responses.Add(new StepResponse(new InputStep(last.From + period, last.To + period), years, [0]));
        }

        var kernel = new ResponseKernel(responses);
        InputStep[] steps = Array.ConvertAll(input.Positions, position => StepAt(input, position));
        return year => kernel.Slopes(steps, year);
    }

    private static PulseKernel KernelOf(PortPath input, PortPath output, IEnumerable<MeasuredResponse> pulses)
    {
        double[] years = YearsOf(output);
        return new PulseKernel(pulses.Select(ResponseOf));

        StepResponse ResponseOf(MeasuredResponse pulse)
        {
            int pulseYear = input.YearAt(pulse.Start);
            double[] changes = pulse.Changes[output.Range];
            double rounding = RoundingShare * changes.Max(Math.Abs);
            bool IsRounding(double change, int index) => years[index] <= pulseYear && Math.Abs(change) <= rounding;

            double[] cleaned = [.. changes.Select((change, index) => IsRounding(change, index) ? 0 : change)];
            return new StepResponse(new InputStep(pulseYear, pulseYear), years, cleaned);
        }
    }

    private static double[] YearsOf(PortPath output) =>
        [.. output.Positions.Select(position => (double)output.YearAt(position))];
}
