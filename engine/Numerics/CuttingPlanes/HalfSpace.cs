using System.Numerics.Tensors;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// One row of a polyhedron: the inequality Normal · point ≤ RightHandSide, with the slack and the dual that a solver
/// has given it.
/// </summary>
internal sealed class HalfSpace(double[] normal, double rightHandSide)
{
    public double[] Normal => normal;

    public double RightHandSide { get; set; } = rightHandSide;

    /// <summary>The row's weight in the logarithmic barrier.</summary>
    public double Weight { get; set; } = 1;

    /// <summary>
    /// An unknown of the interior point method, which keeps it positive even at a point that breaks the row. It is zero
    /// until the row has taken part in a Newton step.
    /// </summary>
    public double Slack { get; set; }

    public double Dual { get; set; }

    /// <summary>The true slack at a point; negative if the point breaks the row.</summary>
    public double SlackAt(double[] point) => RightHandSide - TensorPrimitives.Dot<double>(normal, point);
}
