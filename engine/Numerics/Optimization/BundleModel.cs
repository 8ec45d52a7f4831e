namespace CouplingEngine.Numerics.Optimization;

/// <summary>A tangent to the Lagrangian from a point nearby, relative to the tangent at the center.</summary>
/// <param name="SlopeChange">Its gradient minus that at the center.</param>
/// <param name="Depth">How far it lies below the Lagrangian at the center.</param>
internal sealed record Tangent(double[] SlopeChange, double Depth)
{
    public double HeightAt(double[] step) => Vectors.Dot(SlopeChange, step) - Depth;
}

/// <param name="Weights">Each tangent's share in the mixture of slopes; the center has the rest.</param>
internal sealed record BundleStep(double[] Step, double[] Multipliers, double[] Weights);

/// <summary>
/// The quadratic program of a bundle method. A last variable is the height of the highest tangent above that at the center;
/// it adds to the objective, and each tangent is a constraint on it.
/// </summary>
internal static class BundleModel
{
    /// <summary>Returns null if the linearized constraints conflict.</summary>
    /// <param name="gainScale">About the largest gain that a step could promise.</param>
    /// <param name="resolution">The height that counts as none.</param>
    public static BundleStep? Solve(
        CountingEvaluator evaluator,
        Iterate center,
        double[] multipliers,
        double[] curvature,
        IReadOnlyList<Tangent> tangents,
        double gainScale,
        double resolution,
        double feasibilityTolerance
    )
    {
        // The height needs some curvature; this much makes the weights sum to at most 1.001.
        const double HeightCurvature = 1e-3;
        int constraints = multipliers.Length;
        double toConstraint = feasibilityTolerance / resolution;

        double[] values = [.. center.Constraints, .. tangents.Select(tangent => -toConstraint * tangent.Depth)];
        var extended = new Iterate([.. center.Point, 0], center.Objective, values)
        {
            Gradient = [.. evaluator.Gradient(center), gainScale],
        };
        for (int j = 0; j < constraints; j++)
        {
            extended.Normals[j] = center.Normals[j] is { } normal ? [.. normal, 0] : null;
        }

        for (int k = 0; k < tangents.Count; k++)
        {
            double[] slopes = [.. tangents[k].SlopeChange, -gainScale];
            extended.Normals[constraints + k] = [.. slopes.Select(slope => toConstraint * slope)];
        }

        var hessian = new QuasiNewtonMatrix(curvature.Length + 1);
        hessian.Build([.. curvature, HeightCurvature * gainScale]);
        var bounds = new Bounds([.. evaluator.Lower, 0], [.. evaluator.Upper, double.PositiveInfinity]);
        var program = new QuadraticProgram(bounds, hessian, feasibilityTolerance);
        if (program.Solve(extended, values, [.. multipliers, .. new double[tangents.Count]]) is not { } found)
        {
            return null;
        }

        double[] weights = [.. found.Multipliers[constraints..].Select(dual => toConstraint * dual)];
        return new BundleStep(found.Step[..^1], found.Multipliers[..constraints], weights);
    }
}
