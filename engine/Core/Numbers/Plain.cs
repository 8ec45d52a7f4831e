namespace CouplingEngine.Core.Numbers;

/// <summary>A double, for a single run.</summary>
internal readonly struct Plain(double value) : ILanes<Plain>
{
    public static int Count => 1;

    public double Value { get; } = value;

    double ILanes<Plain>.this[int lane] => Value;

    public static implicit operator Plain(double value) => new(value);

    public static Plain operator +(Plain left, Plain right) => left.Value + right.Value;

    public static Plain operator -(Plain left, Plain right) => left.Value - right.Value;

    public static Plain operator *(Plain left, Plain right) => left.Value * right.Value;

    public static Plain operator /(Plain left, Plain right) => left.Value / right.Value;

    public static Plain operator -(Plain value) => -value.Value;

    public static Plain Load(ReadOnlySpan<double> members) => members[0];

    public static Plain MultiplyAdd(Plain left, Plain right, Plain addend) => double.MultiplyAddEstimate(left.Value, right.Value, addend.Value);

    public static Plain Exp(Plain x) => Math.Exp(x.Value);

    public static Plain ExpM1(Plain x) => Math.Abs(x.Value) < Functions.SmallExponent ? Functions.ExpM1Series(x) : Math.Exp(x.Value) - 1;

    public static Plain Log(Plain x) => Math.Log(x.Value);

    public static Plain Pow(Plain x, Plain y) => y.Value == 2 ? x * x : Math.Pow(x.Value, y.Value);

    public static Plain Sqrt(Plain x) => Math.Sqrt(x.Value);

    public static Plain Abs(Plain x) => Math.Abs(x.Value);

    public static Plain Min(Plain x, Plain y) => Math.Min(x.Value, y.Value);

    public static Plain Max(Plain x, Plain y) => Math.Max(x.Value, y.Value);

    public static Plain Select(Plain test, Plain ifPositive, Plain otherwise) => test.Value > 0 ? ifPositive : otherwise;

    public static double Magnitude(Plain x) => Math.Abs(x.Value);
}
