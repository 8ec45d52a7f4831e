namespace CouplingEngine.Numerics.Responses;

/// <summary>
/// The derivatives of an output path with respect to every value of an input path, from the superposition of a few
/// measured step responses (Duhamel's principle). It assumes that the system is causal, and responds to a change in
/// much the same way whenever the change comes.
/// </summary>
internal sealed class ResponseKernel
{
    private readonly StepResponse[] _measured;

    public ResponseKernel(IEnumerable<StepResponse> measured)
    {
        _measured = [.. measured.OrderBy(response => response.Step.Middle)];
        ArgumentOutOfRangeException.ThrowIfZero(_measured.Length);
    }

    /// <summary>Ordered by the year of their step.</summary>
    public IReadOnlyList<StepResponse> Measured => _measured;

    /// <summary>The indices of the steps to measure: the first, and others evenly spaced after it.</summary>
    /// <param name="steps">How many steps there are.</param>
    /// <param name="wanted">How many of them to measure at most.</param>
    public static int[] StepsToMeasure(int steps, int wanted)
    {
        int count = Math.Min(wanted, steps);
        return [.. Enumerable.Range(0, count).Select(i => (int)Math.Ceiling((double)i * steps / count))];
    }

    /// <summary>The output's change in <paramref name="year"/>, per unit of a step that need not be measured.</summary>
    /// <remarks>Measured responses are interpolated at equal lag. Outside their years the nearest one serves.</remarks>
    public double ResponseTo(InputStep step, double year)
    {
        if (year <= step.From)
        {
            return 0;
        }

        double lag = year - step.Middle;
        int later = Array.FindIndex(_measured, response => response.Step.Middle > step.Middle);
        if (later < 0)
        {
            return ExtendedResponse(_measured.Length - 1, lag);
        }

        if (later == 0)
        {
            return ExtendedResponse(later, lag);
        }

        int earlier = later - 1;
        double earlierYear = _measured[earlier].Step.Middle;
        double laterYear = _measured[later].Step.Middle;
        double shareOfLater = (step.Middle - earlierYear) / (laterYear - earlierYear);
        return double.Lerp(ExtendedResponse(earlier, lag), ExtendedResponse(later, lag), shareOfLater);
    }

    /// <summary>The derivative of the output in <paramref name="year"/> with respect to each input value.</summary>
    /// <param name="steps">For each value, in order of time, the step that moves it and all later ones.</param>
    public double[] Slopes(IReadOnlyList<InputStep> steps, double year)
    {
        // Moving one value alone is its own step less the next. After the last value there is no step to take off.
        double[] responses = [.. steps.Select(step => ResponseTo(step, year)), 0];
        return [.. steps.Select((_, i) => responses[i] - responses[i + 1])];
    }

    /// <summary>
    /// A measured response at any lag. A late step is observed for few years; beyond those, its response goes on as
    /// that of the step before it did.
    /// </summary>
    public double ExtendedResponse(int index, double lag)
    {
        StepResponse response = _measured[index];
        if (index == 0 || lag <= response.LongestLag)
        {
            return response.At(lag);
        }

        double earlierAtLag = ExtendedResponse(index - 1, lag);
        double earlierAtLongestLag = ExtendedResponse(index - 1, response.LongestLag);
        return response.At(lag) + earlierAtLag - earlierAtLongestLag;
    }
}
