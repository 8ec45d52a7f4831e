namespace CouplingEngine.Numerics.Responses;

/// <summary>
/// A linear surrogate for a costly function: a plane through one real run, the anchor. A search optimizes on the plane,
/// runs the real function at the answer, and moves the anchor there (model management; Alexandrov et al. 1998).
/// </summary>
/// <param name="Inputs">The inputs of the anchor run.</param>
/// <param name="Outputs">The outputs of the anchor run.</param>
/// <param name="Slopes">For each output, its derivative with respect to each input.</param>
internal sealed record LinearResponse(double[] Inputs, double[] Outputs, double[][] Slopes)
{
    /// <summary>The outputs that the plane predicts for some inputs.</summary>
    public double[] Predict(double[] inputs)
    {
        double[] predicted = new double[Outputs.Length];
        for (int output = 0; output < predicted.Length; output++)
        {
            predicted[output] = Outputs[output] + ChangeFromAnchor(Slopes[output], inputs);
        }

        return predicted;
    }

    /// <summary>A plane with the same slopes through another run.</summary>
    public LinearResponse WithAnchor(double[] inputs, double[] outputs) => new(inputs, outputs, Slopes);

    private double ChangeFromAnchor(double[] slopes, double[] inputs)
    {
        double change = 0;
        for (int input = 0; input < inputs.Length; input++)
        {
            change += slopes[input] * (inputs[input] - Inputs[input]);
        }

        return change;
    }
}
