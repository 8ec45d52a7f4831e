namespace CouplingEngine.Numerics.Optimization;

/// <summary>An evaluated point, and those of its derivatives that have been asked for.</summary>
internal sealed class Iterate(double[] point, double objective, double[] constraints)
{
    public double[] Point => point;

    public double Objective => objective;

    public double[] Constraints => constraints;

    /// <summary>The largest constraint, or zero if all are met.</summary>
    public double Violation { get; } = LargestOrZero(constraints);

    /// <summary>Whether the point lies in the domain: its objective and constraints are all finite.</summary>
    public bool IsFinite { get; } = double.IsFinite(objective) && AllFinite(constraints);

    /// <summary>The gradient of the objective; null until it has been asked for.</summary>
    public double[]? Gradient { get; set; }

    /// <summary>The gradient of each constraint in the <see cref="WorkingSet"/>; null for the others.</summary>
    public double[]?[] Normals { get; } = new double[constraints.Length][];

    public static bool AllFinite(double[] values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }

    private static double LargestOrZero(double[] values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, value);
        }

        return largest;
    }
}
