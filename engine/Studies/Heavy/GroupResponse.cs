using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Heavy;

/// <summary>The response model of one group. It passes through one real run, its anchor.</summary>
/// <param name="Slopes">For each output value, its derivative by each input value where it was measured.</param>
/// <param name="Curvatures">As in <see cref="OutputResponse"/>.</param>
/// <param name="SumsAtAnchor">For each output value, its linear change from there to the anchor.</param>
internal sealed record GroupResponse(GroupRun Anchor, double[][] Slopes, double[] Curvatures, double[] SumsAtAnchor)
{
    /// <summary>
    /// The changes of the outputs from where the model was measured to the anchor, as it predicts them.
    /// </summary>
    public double[] PredictedChanges =>
        [.. SumsAtAnchor.Zip(Curvatures, (sum, curvature) => OutputResponse.Curve<Float64>(sum, curvature).Value)];

    /// <summary>The model in which the inputs change nothing.</summary>
    public GroupResponse Frozen() => this with { Slopes = [.. Slopes.Select(_ => Array.Empty<double>())] };
}
