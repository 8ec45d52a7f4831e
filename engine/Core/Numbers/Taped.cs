using System.Runtime.CompilerServices;

namespace CouplingEngine.Core.Numbers;

/// <summary>
/// A double that records its derivatives on the thread's <see cref="Tape"/>. Constants record nothing.
/// </summary>
internal readonly struct Taped(double value, int node) : IReal<Taped>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public double Value { get; } = value;

    /// <summary>Its place on the tape, or <see cref="Tape.ConstantNode"/>.</summary>
    public int Node { get; } = node;

    [MethodImpl(Inline)]
    public static implicit operator Taped(double value) => new(value, Tape.ConstantNode);

    [MethodImpl(Inline)]
    public static Taped operator +(Taped left, Taped right) => Sum(left.Value + right.Value, left, right);

    [MethodImpl(Inline)]
    public static Taped operator -(Taped left, Taped right) =>
        right.Node == Tape.ConstantNode
            ? new(left.Value - right.Value, left.Node)
            : Binary(left.Value - right.Value, left, xSlope: 1, right, ySlope: -1);

    [MethodImpl(Inline)]
    public static Taped operator *(Taped left, Taped right) =>
        Binary(left.Value * right.Value, left, xSlope: right.Value, right, ySlope: left.Value);

    [MethodImpl(Inline)]
    public static Taped operator /(Taped left, Taped right)
    {
        double quotient = left.Value / right.Value;
        double inverse = 1 / right.Value;
        return Binary(quotient, left, xSlope: inverse, right, ySlope: -quotient * inverse);
    }

    [MethodImpl(Inline)]
    public static Taped operator -(Taped value) => Unary(-value.Value, value, slope: -1);

    public static Taped MultiplyAdd(Taped left, Taped right, Taped addend)
    {
        // The value is rounded as in a run on doubles. The product serves only to record the derivatives.
        double value = double.MultiplyAddEstimate(left.Value, right.Value, addend.Value);
        return Sum(value, left * right, addend);
    }

    public static Taped Exp(Taped x)
    {
        double exp = Math.Exp(x.Value);
        return Unary(exp, x, slope: exp);
    }

    public static Taped ExpM1(Taped x) => Unary(Float64.ExpM1(x.Value).Value, x, slope: Math.Exp(x.Value));

    public static Taped Log(Taped x) => Unary(Math.Log(x.Value), x, slope: 1 / x.Value);

    public static Taped Pow(Taped x, Taped y)
    {
        double power = Float64.Pow(x.Value, y.Value).Value;
        double slopeByBase = x.Value != 0 ? y.Value * power / x.Value : SlopeOfPowerAtZero(y.Value);
        bool exponentMatters = y.Node != Tape.ConstantNode && power != 0;
        double slopeByExponent = exponentMatters ? power * Math.Log(Math.Abs(x.Value)) : 0;
        return Binary(power, x, slopeByBase, y, slopeByExponent);
    }

    public static Taped Sqrt(Taped x)
    {
        double root = Math.Sqrt(x.Value);
        return Unary(root, x, slope: 0.5 / root);
    }

    public static Taped Abs(Taped x) => x.Value < 0 ? -x : x;

    public static Taped Min(Taped x, Taped y) => x.Value <= y.Value || double.IsNaN(x.Value) ? x : y;

    public static Taped Max(Taped x, Taped y) => x.Value >= y.Value || double.IsNaN(x.Value) ? x : y;

    public static Taped Select(Taped test, Taped ifPositive, Taped otherwise) =>
        test.Value > 0 ? ifPositive : otherwise;

    public static double Magnitude(Taped x) => Math.Abs(x.Value);

    private static double SlopeOfPowerAtZero(double exponent) =>
        exponent == 0 ? 0 : exponent * Math.Pow(0, exponent - 1);

    /// <summary>
    /// Adding a constant changes no derivative, so such a sum shares the other term's node, which the bitwise or picks.
    /// </summary>
    [MethodImpl(Inline)]
    private static Taped Sum(double value, Taped x, Taped y) =>
        x.Node == Tape.ConstantNode || y.Node == Tape.ConstantNode
            ? new(value, x.Node | y.Node)
            : Binary(value, x, xSlope: 1, y, ySlope: 1);

    /// <summary>The result of a function of one number, with its derivative.</summary>
    [MethodImpl(Inline)]
    private static Taped Unary(double value, Taped x, double slope) =>
        new(value, Tape.Record(x.Node, slope, Tape.ConstantNode, rightSlope: 0));

    /// <summary>The result of a function of two numbers, with its derivative by each.</summary>
    [MethodImpl(Inline)]
    private static Taped Binary(double value, Taped x, double xSlope, Taped y, double ySlope) =>
        new(value, Tape.Record(x.Node, xSlope, y.Node, ySlope));
}
