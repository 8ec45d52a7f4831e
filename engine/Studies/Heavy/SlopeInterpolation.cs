using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Heavy;

/// <summary>Turns the few responses of a measurement into the slope of every output value by every input value.</summary>
internal static class SlopeInterpolation
{
    /// <summary>A response before its cause that is below this share of the largest is taken for rounding.</summary>
    private const double RoundingShare = 1e-6;

    /// <summary>By output value, and then by input value.</summary>
    public static double[][] AllSlopes(HeavyGroup group, Measurement measurement)
    {
        double[][] slopes = [.. group.OutputSlots.Select(_ => new double[group.InputSlots.Length])];
        foreach (PortPath input in group.Inputs)
        {
            foreach (PortPath output in group.Outputs)
            {
                Func<int, double[]> slopesIn = measurement.HasPulses(input)
                    ? FromPulses(input, output, measurement.ResponsesTo(input))
                    : FromSteps(input, output, measurement.ResponsesTo(input));
                foreach (int position in output.Positions)
                {
                    slopesIn(output.YearAt(position)).CopyTo(slopes[position], input.Offset);
                }
            }
        }

        return slopes;
    }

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

    /// <returns>For a year of the output, its slope by each value of the input.</returns>
    private static Func<int, double[]> FromPulses(PortPath input, PortPath output, MeasuredResponse[] pulses)
    {
        PulseKernel kernel = KernelOf(input, output, pulses);
        int[] inputYears = Array.ConvertAll(input.Positions, input.YearAt);
        return year => Array.ConvertAll(inputYears, inputYear => kernel.Slope(inputYear, year));
    }

    /// <inheritdoc cref="FromPulses"/>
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
