namespace CouplingEngine.Numerics.Optimization;

/// <summary>A tangent to the Lagrangian from a point nearby, relative to the tangent at the center.</summary>
/// <param name="SlopeChange">Its gradient minus that at the center.</param>
/// <param name="Depth">How far it lies below the Lagrangian at the center: its linearization error.</param>
internal sealed record Tangent(double[] SlopeChange, double Depth)
{
    /// <summary>How far it lies above the center's tangent, a step away from the center.</summary>
    public double HeightAt(double[] step) => Vectors.Dot(SlopeChange, step) - Depth;
}

/// <summary>The solution of a <see cref="BundleModel"/>.</summary>
/// <param name="Weights">Each tangent's share in the mixture of slopes; the center has the rest.</param>
internal sealed record BundleStep(double[] Step, double[] Multipliers, double[] Weights);

/// <summary>
/// The quadratic program of <see cref="ProximalBundle"/> (Kiwiel 1985). It has one more variable: the height of the
/// highest tangent above that at the center. The height adds to the objective, and each tangent is a constraint on it.
/// </summary>
/// <param name="curvature">The weight of each variable in the proximal term.</param>
internal sealed class BundleModel(CountingEvaluator evaluator, double[] curvature, double feasibilityTolerance)
{
    /// <summary>The height needs some curvature. This much makes the weights sum to at most 1.001.</summary>
    private const double HeightCurvature = 1e-3;

    /// <summary>Returns null if the linearized constraints conflict.</summary>
    /// <param name="gainScale">About the largest gain that a step could promise. It is the height's unit.</param>
    /// <param name="resolution">The height that counts as none, in the objective's unit.</param>
    public BundleStep? Solve(
        Iterate center,
        double[] multipliers,
        IReadOnlyList<Tangent> tangents,
        double gainScale,
        double resolution
    )
    {
        // With this factor, a tangent that is broken by the resolution is a constraint broken by the tolerance.
        double tangentScale = feasibilityTolerance / resolution;
        Iterate extended = WithHeightAndTangents(center, tangents, gainScale, tangentScale);
        double[] extendedMultipliers = [.. multipliers, .. new double[tangents.Count]];

        QuadraticStep? solution = CreateProgram(gainScale).Solve(extended, extended.Constraints, extendedMultipliers);
        if (solution is null)
        {
            return null;
        }

        int firstTangent = multipliers.Length;
        double[] weights = [.. solution.Multipliers[firstTangent..].Select(dual => tangentScale * dual)];
        return new BundleStep(solution.Step[..^1], solution.Multipliers[..firstTangent], weights);
    }

    /// <summary>The center with the height as its last variable, and the tangents as its last constraints.</summary>
    private Iterate WithHeightAndTangents(
        Iterate center,
        IReadOnlyList<Tangent> tangents,
        double gainScale,
        double tangentScale
    )
    {
        double[] constraints = [.. center.Constraints, .. tangents.Select(tangent => -tangentScale * tangent.Depth)];
        var extended = new Iterate([.. center.Point, 0], center.Objective, constraints)
        {
            Gradient = [.. evaluator.Gradient(center), gainScale],
        };

        int firstTangent = center.Constraints.Length;
        for (int j = 0; j < firstTangent; j++)
        {
            if (center.Normals[j] is { } normal)
            {
                extended.Normals[j] = [.. normal, 0];
            }
        }

        for (int k = 0; k < tangents.Count; k++)
        {
            double[] slopes = [.. tangents[k].SlopeChange, -gainScale];
            extended.Normals[firstTangent + k] = [.. slopes.Select(slope => tangentScale * slope)];
        }

        return extended;
    }

    private QuadraticProgram CreateProgram(double gainScale)
    {
        var hessian = new QuasiNewtonMatrix(curvature.Length + 1);
        hessian.Build(diagonal: [.. curvature, HeightCurvature * gainScale]);

        double[] lower = [.. evaluator.Bounds.Lower, 0];
        double[] upper = [.. evaluator.Bounds.Upper, double.PositiveInfinity];
        return new QuadraticProgram(new Bounds(lower, upper), hessian, feasibilityTolerance);
    }
}
