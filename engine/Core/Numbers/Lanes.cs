using System.Numerics;
using System.Runtime.CompilerServices;

namespace CouplingEngine.Core.Numbers;

/// <summary>As many members as the processor's usual vector holds: four with AVX2, two on Arm.</summary>
internal readonly struct Lanes(Vector<double> members) : ILanes<Lanes>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly Vector<double> _members = members;

    public static int Count => Vector<double>.Count;

    public double this[int lane] => _members[lane];

    [MethodImpl(Inline)]
    public static implicit operator Lanes(double value) => new(Vector.Create(value));

    [MethodImpl(Inline)]
    public static Lanes operator +(Lanes left, Lanes right) => new(left._members + right._members);

    [MethodImpl(Inline)]
    public static Lanes operator -(Lanes left, Lanes right) => new(left._members - right._members);

    [MethodImpl(Inline)]
    public static Lanes operator *(Lanes left, Lanes right) => new(left._members * right._members);

    [MethodImpl(Inline)]
    public static Lanes operator /(Lanes left, Lanes right) => new(left._members / right._members);

    [MethodImpl(Inline)]
    public static Lanes operator -(Lanes value) => new(-value._members);

    public static Lanes Load(ReadOnlySpan<double> members) => new(Vector.Create(members));

    [MethodImpl(Inline)]
    public static Lanes MultiplyAdd(Lanes left, Lanes right, Lanes addend) =>
        new(Vector.MultiplyAddEstimate(left._members, right._members, addend._members));

    public static Lanes Exp(Lanes x) => new(Vector.Exp(x._members));

    public static Lanes ExpM1(Lanes x) =>
        Vector.LessThanAll(Abs(x)._members, Vector.Create(SpecialFunctions.SmallExponent))
            ? SpecialFunctions.ExpM1Series(x)
            : Select(SpecialFunctions.SmallExponent - Abs(x), SpecialFunctions.ExpM1Series(x), Exp(x) - 1);

    public static Lanes Log(Lanes x) => new(Vector.Log(x._members));

    public static Lanes Pow(Lanes x, Lanes y) =>
        Vector.GreaterThanAll(x._members, Vector<double>.Zero) ? Exp(y * Log(x)) : SpecialFunctions.PowByLane(x, y);

    [MethodImpl(Inline)]
    public static Lanes Sqrt(Lanes x) => new(Vector.SquareRoot(x._members));

    [MethodImpl(Inline)]
    public static Lanes Abs(Lanes x) => new(Vector.Abs(x._members));

    [MethodImpl(Inline)]
    public static Lanes Min(Lanes x, Lanes y) => new(Vector.Min(x._members, y._members));

    [MethodImpl(Inline)]
    public static Lanes Max(Lanes x, Lanes y) => new(Vector.Max(x._members, y._members));

    [MethodImpl(Inline)]
    public static Lanes Select(Lanes test, Lanes ifPositive, Lanes otherwise) =>
        new(
            Vector.ConditionalSelect(
                Vector.GreaterThan(test._members, Vector<double>.Zero),
                ifPositive._members,
                otherwise._members
            )
        );

    public static double Magnitude(Lanes x) => SpecialFunctions.Magnitude(x);
}
