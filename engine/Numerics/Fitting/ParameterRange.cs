namespace CouplingEngine.Numerics.Fitting;

/// <summary>The values that a fit may give a parameter, both ends included. Equal ends fix the parameter.</summary>
internal readonly record struct ParameterRange(double Lower, double Upper)
{
    public static ParameterRange Unbounded => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool HasRoom => Lower < Upper;

    public static ParameterRange FixedAt(double value) => new(value, value);

    public bool StrictlyContains(double value) => value > Lower && value < Upper;

    public double Clamp(double value) => Math.Clamp(value, Lower, Upper);
}
