using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CouplingEngine.Core.Numbers;

/// <summary>Eight members per instruction, where 512-bit vectors are accelerated.</summary>
internal readonly struct WideLanes(Vector512<double> members) : ILanes<WideLanes>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly Vector512<double> _members = members;

    public static int Count => Vector512<double>.Count;

    public double this[int lane] => _members[lane];

    [MethodImpl(Inline)]
    public static implicit operator WideLanes(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static WideLanes operator +(WideLanes left, WideLanes right) => new(left._members + right._members);

    [MethodImpl(Inline)]
    public static WideLanes operator -(WideLanes left, WideLanes right) => new(left._members - right._members);

    [MethodImpl(Inline)]
    public static WideLanes operator *(WideLanes left, WideLanes right) => new(left._members * right._members);

    [MethodImpl(Inline)]
    public static WideLanes operator /(WideLanes left, WideLanes right) => new(left._members / right._members);

    [MethodImpl(Inline)]
    public static WideLanes operator -(WideLanes value) => new(-value._members);

    public static WideLanes Load(ReadOnlySpan<double> members) => new(Vector512.Create(members));

    [MethodImpl(Inline)]
    public static WideLanes MultiplyAdd(WideLanes left, WideLanes right, WideLanes addend) =>
        new(Vector512.MultiplyAddEstimate(left._members, right._members, addend._members));

    public static WideLanes Exp(WideLanes x) => new(Vector512.Exp(x._members));

    public static WideLanes ExpM1(WideLanes x) =>
        Vector512.LessThanAll(Abs(x)._members, Vector512.Create(SpecialFunctions.SmallExponent))
            ? SpecialFunctions.ExpM1Series(x)
            : Select(SpecialFunctions.SmallExponent - Abs(x), SpecialFunctions.ExpM1Series(x), Exp(x) - 1);

    public static WideLanes Log(WideLanes x) => new(Vector512.Log(x._members));

    public static WideLanes Pow(WideLanes x, WideLanes y) =>
        Vector512.GreaterThanAll(x._members, Vector512<double>.Zero)
            ? Exp(y * Log(x))
            : SpecialFunctions.PowByLane(x, y);

    [MethodImpl(Inline)]
    public static WideLanes Sqrt(WideLanes x) => new(Vector512.Sqrt(x._members));

    [MethodImpl(Inline)]
    public static WideLanes Abs(WideLanes x) => new(Vector512.Abs(x._members));

    [MethodImpl(Inline)]
    public static WideLanes Min(WideLanes x, WideLanes y) => new(Vector512.Min(x._members, y._members));

    [MethodImpl(Inline)]
    public static WideLanes Max(WideLanes x, WideLanes y) => new(Vector512.Max(x._members, y._members));

    [MethodImpl(Inline)]
    public static WideLanes Select(WideLanes test, WideLanes ifPositive, WideLanes otherwise) =>
        new(
            Vector512.ConditionalSelect(
                Vector512.GreaterThan(test._members, Vector512<double>.Zero),
                ifPositive._members,
                otherwise._members
            )
        );

    public static double Magnitude(WideLanes x) => SpecialFunctions.Magnitude(x);
}
