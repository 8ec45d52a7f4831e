using System.Runtime.CompilerServices;

namespace CouplingEngine.Core.Numbers;

/// <summary>A double that records its derivatives on the thread's <see cref="Tape"/>. Constants record nothing.</summary>
internal readonly struct Taped(double value, int node) : IReal<Taped>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public double Value { get; } = value;

    public int Node { get; } = node;

    [MethodImpl(Inline)]
    public static implicit operator Taped(double value) => new(value, 0);

    [MethodImpl(Inline)]
    public static Taped operator +(Taped left, Taped right) => Sum(left.Value + right.Value, left, right);

    [MethodImpl(Inline)]
    public static Taped operator -(Taped left, Taped right) =>
        right.Node == 0
            ? new(left.Value - right.Value, left.Node)
            : Binary(left.Value - right.Value, left, 1, right, -1);

    [MethodImpl(Inline)]
    public static Taped operator *(Taped left, Taped right) =>
        Binary(left.Value * right.Value, left, right.Value, right, left.Value);

    [MethodImpl(Inline)]
    public static Taped operator /(Taped left, Taped right)
    {
        double quotient = left.Value / right.Value,
            inverse = 1 / right.Value;
        return Binary(quotient, left, inverse, right, -quotient * inverse);
    }

    [MethodImpl(Inline)]
    public static Taped operator -(Taped value) => Unary(-value.Value, value, -1);

    public static Taped MultiplyAdd(Taped left, Taped right, Taped addend) =>
        Sum(double.MultiplyAddEstimate(left.Value, right.Value, addend.Value), left * right, addend);

    public static Taped Exp(Taped x)
    {
        double exp = Math.Exp(x.Value);
        return Unary(exp, x, exp);
    }

    public static Taped ExpM1(Taped x) => Unary(Float64.ExpM1(x.Value).Value, x, Math.Exp(x.Value));

    public static Taped Log(Taped x) => Unary(Math.Log(x.Value), x, 1 / x.Value);

    public static Taped Pow(Taped x, Taped y)
    {
        double power = Float64.Pow(x.Value, y.Value).Value;
        double byBase =
            x.Value != 0 ? y.Value * power / x.Value
            : y.Value == 0 ? 0
            : y.Value * Math.Pow(0, y.Value - 1);
        double byExponent = y.Node == 0 || power == 0 ? 0 : power * Math.Log(Math.Abs(x.Value));
        return Binary(power, x, byBase, y, byExponent);
    }

    public static Taped Sqrt(Taped x)
    {
        double root = Math.Sqrt(x.Value);
        return Unary(root, x, 0.5 / root);
    }

    public static Taped Abs(Taped x) => x.Value < 0 ? -x : x;

    public static Taped Min(Taped x, Taped y) => x.Value <= y.Value || double.IsNaN(x.Value) ? x : y;

    public static Taped Max(Taped x, Taped y) => x.Value >= y.Value || double.IsNaN(x.Value) ? x : y;

    public static Taped Select(Taped test, Taped ifPositive, Taped otherwise) =>
        test.Value > 0 ? ifPositive : otherwise;

    public static double Magnitude(Taped x) => Math.Abs(x.Value);

    // Adding a constant changes no derivative, so the sum can share the other term's node.
    [MethodImpl(Inline)]
    private static Taped Sum(double value, Taped x, Taped y) =>
        x.Node == 0 || y.Node == 0 ? new(value, x.Node | y.Node) : Binary(value, x, 1, y, 1);

    [MethodImpl(Inline)]
    private static Taped Unary(double value, Taped x, double slope) => new(value, Tape.Record(x.Node, slope, 0, 0));

    [MethodImpl(Inline)]
    private static Taped Binary(double value, Taped x, double xSlope, Taped y, double ySlope) =>
        new(value, Tape.Record(x.Node, xSlope, y.Node, ySlope));
}
