namespace CouplingEngine.Numerics.Responses;

/// <summary>
/// A stand-in for a costly function: a plane through one real run, the anchor. A search optimizes on the plane, runs the
/// real function at the answer, and moves the anchor there (model management; Alexandrov et al. 1998).
/// </summary>
/// <param name="Inputs">Those of the anchor.</param>
/// <param name="Outputs">Those of the anchor.</param>
/// <param name="Slopes">For each output, its derivative by each input.</param>
internal sealed record LinearResponse(double[] Inputs, double[] Outputs, double[][] Slopes)
{
    public double[] At(double[] inputs) =>
        [.. Outputs.Select((anchor, output) => anchor + Change(Slopes[output], inputs))];

    /// <summary>The same slopes through another run.</summary>
    public LinearResponse Through(double[] inputs, double[] outputs) =>
        this with
        {
            Inputs = inputs,
            Outputs = outputs,
        };

    private double Change(double[] slopes, double[] inputs)
    {
        double change = 0;
        for (int input = 0; input < inputs.Length; input++)
        {
            change += slopes[input] * (inputs[input] - Inputs[input]);
        }

        return change;
    }
}
