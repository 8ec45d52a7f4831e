namespace CouplingEngine.Numerics.Optimization;

/// <summary>The range of each variable; its ends may be infinite.</summary>
internal sealed record Bounds(double[] Lower, double[] Upper)
{
    /// <summary>
    /// The size of a variable, against which changes in it are measured: its magnitude, but at least 1 and at most its
    /// range. A fixed variable has size zero.
    /// </summary>
    public double Size(double[] point, int variable)
    {
        double range = Upper[variable] - Lower[variable];
        return Math.Min(range, Math.Max(Math.Abs(point[variable]), 1));
    }

    public double Clamp(double value, int variable) => Math.Clamp(value, Lower[variable], Upper[variable]);

    /// <summary>The largest move in a step, as a share of its variable's size.</summary>
    public double LargestMove(double[] point, double[] step)
    {
        double largest = 0;
        for (int i = 0; i < step.Length; i++)
        {
            if (step[i] != 0)
            {
                largest = Math.Max(largest, Math.Abs(step[i]) / Size(point, i));
            }
        }

        return largest;
    }
}
