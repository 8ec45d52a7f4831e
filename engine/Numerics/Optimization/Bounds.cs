namespace CouplingEngine.Numerics.Optimization;

/// <summary>The range of each variable; its ends may be infinite.</summary>
internal sealed record Bounds(double[] Lower, double[] Upper)
{
    /// <summary>The yardstick for changes in a variable: its magnitude, but at least 1 and at most its range.</summary>
    public double Size(double[] point, int i) => Math.Min(Upper[i] - Lower[i], Math.Max(Math.Abs(point[i]), 1));

    /// <summary>The largest move in a step, as a share of its variable's size.</summary>
    public double LargestMove(double[] point, double[] step)
    {
        double largest = 0;
        for (int i = 0; i < step.Length; i++)
        {
            largest = step[i] == 0 ? largest : Math.Max(largest, Math.Abs(step[i]) / Size(point, i));
        }

        return largest;
    }
}
