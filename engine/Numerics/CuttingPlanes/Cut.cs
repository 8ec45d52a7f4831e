namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// A tangent to the objective (an optimality cut) or to a broken limit (a feasibility cut), in the caller's units.
/// </summary>
internal sealed class Cut(int function, double[] origin, double value, double[] gradient)
{
    /// <summary>The <see cref="Function"/> that stands for the objective.</summary>
    public const int Objective = -2;

    /// <summary>The relative error that rounding may leave in a value or a coordinate.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The index of a limit, <see cref="Violation.Domain"/> or <see cref="Objective"/>.</summary>
    public int Function => function;

    public bool IsObjective => function == Objective;

    /// <summary>The query point at which the tangent was taken.</summary>
    public double[] Origin => origin;

    /// <summary>The function's value at the origin.</summary>
    public double Value => value;

    public double[] Gradient => gradient;

    /// <summary>
    /// How far repairs have lowered the tangent. A feasibility cut is deep while this is below <see cref="Value"/>, and
    /// central, passing through its origin, once the two are equal.
    /// </summary>
    public double Shift { get; set; }

    /// <summary>The height of the tangent at a point, without the shift.</summary>
    public double TangentAt(double[] point)
    {
        double change = 0;
        for (int i = 0; i < point.Length; i++)
        {
            change += gradient[i] * (point[i] - origin[i]);
        }

        return value + change;
    }

    /// <summary>
    /// By how much the tangent exceeds the function at a queried point, beyond noise. For a convex function it is zero.
    /// </summary>
    public double OvershootAt(QueriedPoint query, AccpmOptions options)
    {
        if (query.HighestPossibleValue(function) is not { } observed)
        {
            return 0;
        }

        double excess = TangentAt(query.Point) - observed;
        return excess <= 0 ? 0 : Math.Max(0, excess - NoiseAt(query.Point, options));
    }

    /// <summary>How far rounding and the oracle's stated errors can move the tangent at a point.</summary>
    private double NoiseAt(double[] point, AccpmOptions options)
    {
        double valueNoise = IsObjective ? 0 : options.LimitNoise;
        double noise = Rounding * (1 + Math.Abs(value)) + valueNoise;
        for (int i = 0; i < origin.Length; i++)
        {
            double distance = Math.Abs(point[i] - origin[i]);
            double noisePerSlope = options.GradientError * distance + Rounding * Math.Abs(origin[i]);
            noise += Math.Abs(gradient[i]) * noisePerSlope;
        }

        return noise;
    }
}
