namespace CouplingEngine.Numerics.Responses;

/// <summary>
/// The slopes of an output path by every value of an input path, from a few step responses. It assumes that the system
/// is causal, and responds to a change in much the same way whenever the change comes.
/// </summary>
internal sealed class ResponseKernel
{
    /// <summary>By the year of their step.</summary>
    private readonly StepResponse[] _measured;

    public ResponseKernel(IEnumerable<StepResponse> measured)
    {
        _measured = [.. measured.OrderBy(response => response.Step.Middle)];
        ArgumentOutOfRangeException.ThrowIfZero(_measured.Length);
    }

    /// <summary>Which of some steps to measure: the first, and others evenly spaced after it.</summary>
    public static int[] StepsToMeasure(int steps, int wanted)
    {
        int count = Math.Min(wanted, steps);
        return [.. Enumerable.Range(0, count).Select(i => (int)Math.Ceiling((double)i * steps / count))];
    }

    /// <summary>The output's change in <paramref name="year"/>, per unit of any step.</summary>
    /// <remarks>Measured responses are interpolated at equal lag. Outside their years the nearest one serves.</remarks>
    public double ResponseTo(InputStep step, double year)
    {
        if (year <= step.From)
        {
            return 0;
        }

        double lag = year - step.Middle;
        int next = Array.FindIndex(_measured, response => response.Step.Middle > step.Middle);
        if (next <= 0)
        {
            return Extended(next == 0 ? 0 : _measured.Length - 1, lag);
        }

        double before = _measured[next - 1].Step.Middle;
        double after = _measured[next].Step.Middle;
        return double.Lerp(Extended(next - 1, lag), Extended(next, lag), (step.Middle - before) / (after - before));
    }

    /// <summary>The derivative of the output in <paramref name="year"/> by each value of the input.</summary>
    /// <param name="steps">For each value, in order of time, the step that moves it and all later ones.</param>
    public double[] Slopes(IReadOnlyList<InputStep> steps, double year)
    {
        // Moving one value alone is its own step less the next.
        double[] responses = [.. steps.Select(step => ResponseTo(step, year)), 0];
        return [.. steps.Select((_, i) => responses[i] - responses[i + 1])];
    }

    /// <summary>A late step is seen for few years. Beyond those, its response goes on as that of the step before it did.</summary>
    private double Extended(int index, double lag)
    {
        StepResponse response = _measured[index];
        if (index == 0 || lag <= response.LongestLag)
        {
            return response.At(lag);
        }

        return response.At(lag) + Extended(index - 1, lag) - Extended(index - 1, response.LongestLag);
    }
}
