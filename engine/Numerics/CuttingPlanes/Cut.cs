namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>A point that the oracle has answered.</summary>
internal sealed record QueriedPoint(double[] Point, OracleAnswer Answer)
{
    /// <summary>The objective, which every feasible sample has.</summary>
    public double Value => Answer.Objective!.Value;

    /// <summary>The most that a function can be here, or null if the answer does not tell.</summary>
    public double? Observed(int function) =>
        function switch
        {
            Cut.Objective => Answer.Objective?.Value + Answer.ObjectiveError,
            Violation.Domain => Answer.Objective is null ? null : 0,
            _ => function < Answer.Limits.Count && double.IsFinite(Answer.Limits[function])
                ? Answer.Limits[function]
                : null,
        };
}

/// <summary>A tangent to the objective or a limit, in the caller's units.</summary>
/// <param name="function">The index of a limit, <see cref="Violation.Domain"/> or <see cref="Objective"/>.</param>
internal sealed class Cut(int function, double[] origin, double value, double[] gradient)
{
    public const int Objective = -2;

    public int Function => function;

    public bool IsObjective => function == Objective;

    public double[] Origin => origin;

    public double Value => value;

    public double[] Gradient => gradient;

    /// <summary>How far repairs have lowered the tangent. At <see cref="Value"/> a feasibility cut is central: it passes through its origin.</summary>
    public double Shift { get; set; }

    public double Tangent(double[] point)
    {
        double change = 0;
        for (int i = 0; i < point.Length; i++)
        {
            change += gradient[i] * (point[i] - origin[i]);
        }

        return value + change;
    }

    /// <summary>By how much the tangent exceeds what a sample showed, beyond noise. Convexity keeps this at zero.</summary>
    public double Overshoot(QueriedPoint sample, AccpmOptions options)
    {
        const double Rounding = 1e-12;
        double excess = Tangent(sample.Point) - sample.Observed(function) ?? 0;
        if (excess <= 0)
        {
            return 0;
        }

        double noise = Rounding * (1 + Math.Abs(value)) + (IsObjective ? 0 : options.LimitNoise);
        for (int i = 0; i < origin.Length; i++)
        {
            noise +=
                Math.Abs(gradient[i])
                * (options.GradientError * Math.Abs(sample.Point[i] - origin[i]) + Rounding * Math.Abs(origin[i]));
        }

        return Math.Max(0, excess - noise);
    }
}
