namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// A linearized constraint of a <see cref="QuadraticProgram"/>: Value + Normal · step ≤ 0, in the scaled variables and
/// divided by <see cref="Norm"/>, so that its normal has length 1.
/// </summary>
internal sealed class ScaledConstraint
{
    /// <param name="scale">What each variable is multiplied by.</param>
    public ScaledConstraint(int index, double[] normal, double value, double multiplier, double[] scale)
    {
        Index = index;
        Normal = new double[normal.Length];
        for (int i = 0; i < normal.Length; i++)
        {
            Normal[i] = normal[i] / scale[i];
        }

        double length = Math.Sqrt(Vectors.Dot(Normal, Normal));
        Norm = length > 0 ? length : 1;
        for (int i = 0; i < normal.Length; i++)
        {
            Normal[i] /= Norm;
        }

        Value = value / Norm;
        PreviousDual = multiplier * Norm;
    }

    /// <summary>Its index among the constraints of the nonlinear program.</summary>
    public int Index { get; }

    public double[] Normal { get; }

    /// <summary>What the constraint was divided by.</summary>
    public double Norm { get; }

    public double Value { get; }

    /// <summary>The multiplier that the last step of the descent found, on the scale of <see cref="Dual"/>.</summary>
    public double PreviousDual { get; }

    /// <summary>Whether it is held as an equality on the current face.</summary>
    public bool IsTight { get; set; }

    /// <summary>Its multiplier so far; never negative.</summary>
    public double Dual { get; set; }

    /// <summary>Its multiplier at the minimum on the current face, which may be negative.</summary>
    public double FaceDual { get; set; }

    public double ValueAfter(double[] scaledStep) => Value + Vectors.Dot(Normal, scaledStep);
}
