namespace CouplingEngine.Core.Numbers;

/// <summary>A double as a number type that generic modules can run on. It has one lane.</summary>
internal readonly struct Float64(double value) : ILanes<Float64>
{
    public static int Count => 1;

    public double Value { get; } = value;

    double ILanes<Float64>.this[int lane] => Value;

    public static implicit operator Float64(double value) => new(value);

    public static Float64 operator +(Float64 left, Float64 right) => left.Value + right.Value;

    public static Float64 operator -(Float64 left, Float64 right) => left.Value - right.Value;

    public static Float64 operator *(Float64 left, Float64 right) => left.Value * right.Value;

    public static Float64 operator /(Float64 left, Float64 right) => left.Value / right.Value;

    public static Float64 operator -(Float64 value) => -value.Value;

    public static Float64 Load(ReadOnlySpan<double> values) => values[0];

    public static Float64 MultiplyAdd(Float64 left, Float64 right, Float64 addend) =>
        double.MultiplyAddEstimate(left.Value, right.Value, addend.Value);

    public static Float64 Exp(Float64 x) => Math.Exp(x.Value);

    public static Float64 ExpM1(Float64 x) =>
        Math.Abs(x.Value) < SpecialFunctions.SmallExponent ? SpecialFunctions.ExpM1Series(x) : Math.Exp(x.Value) - 1;

    public static Float64 Log(Float64 x) => Math.Log(x.Value);

    // Squares are common, and a product is much cheaper than a power.
    public static Float64 Pow(Float64 x, Float64 y) => y.Value == 2 ? x * x : Math.Pow(x.Value, y.Value);

    public static Float64 Sqrt(Float64 x) => Math.Sqrt(x.Value);

    public static Float64 Abs(Float64 x) => Math.Abs(x.Value);

    public static Float64 Min(Float64 x, Float64 y) => Math.Min(x.Value, y.Value);

    public static Float64 Max(Float64 x, Float64 y) => Math.Max(x.Value, y.Value);

    public static Float64 Select(Float64 test, Float64 ifPositive, Float64 otherwise) =>
        test.Value > 0 ? ifPositive : otherwise;

    public static double Magnitude(Float64 x) => Math.Abs(x.Value);
}
