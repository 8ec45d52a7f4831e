namespace CouplingEngine.Studies.Heavy;

/// <summary>How the outputs of a group answered one perturbed run.</summary>
/// <param name="Start">The position among the group's inputs of the first value that was changed.</param>
/// <param name="Changes">For each output value, its change per unit of that perturbation.</param>
public sealed record MeasuredResponse(int Start, double[] Changes);

/// <summary>All that perturbed runs about one real run have shown of a group of heavy modules.</summary>
/// <param name="Base">The unperturbed run.</param>
/// <param name="IsNoisy">Whether small perturbations are lost in noise, so that only large ones can be used.</param>
/// <param name="Curvatures">For each output value, its second derivative over the square of its first.</param>
/// <param name="Noise">For each output path, the standard deviation of its noise.</param>
/// <param name="Steps">The responses to changes of an input from one period on.</param>
/// <param name="Pulses">The responses to changes in one period alone. They replace the steps of their input.</param>
public sealed record Measurement(
    GroupRun Base,
    bool IsNoisy,
    double[] Curvatures,
    double[] Noise,
    MeasuredResponse[] Steps,
    MeasuredResponse[] Pulses
)
{
    /// <summary>The responses from which the slopes by one input come, in order of time.</summary>
    internal MeasuredResponse[] ResponsesTo(PortPath input)
    {
        MeasuredResponse[] responses = HasPulses(input) ? Pulses : Steps;
        return [.. responses.Where(response => input.Contains(response.Start)).OrderBy(response => response.Start)];
    }

    /// <summary>Whether accurate slopes by an input come from steps, and not from pulses.</summary>
    internal bool NeedsSteps(PortPath input) => IsNoisy && !input.IsEmission;

    internal bool HasPulses(PortPath input) => Pulses.Any(pulse => input.Contains(pulse.Start));

    /// <summary>This measurement as if some runs had not been made.</summary>
    internal Measurement Without(IEnumerable<MeasuredResponse> left) =>
        this with
        {
            Steps = [.. Steps.Except(left)],
            Pulses = [.. Pulses.Except(left)],
        };
}
