using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CouplingEngine.Core.Numbers;

/// <summary>Eight lanes, for processors that accelerate 512-bit vectors.</summary>
internal readonly struct WideLanes(Vector512<double> vector) : ILanes<WideLanes>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector512<double> _vector = vector;

    public static int Count => Vector512<double>.Count;

    public double this[int lane] => _vector[lane];

    [MethodImpl(Inline)]
    public static implicit operator WideLanes(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static WideLanes operator +(WideLanes left, WideLanes right) => new(left._vector + right._vector);

    [MethodImpl(Inline)]
    public static WideLanes operator -(WideLanes left, WideLanes right) => new(left._vector - right._vector);

    [MethodImpl(Inline)]
    public static WideLanes operator *(WideLanes left, WideLanes right) => new(left._vector * right._vector);

    [MethodImpl(Inline)]
    public static WideLanes operator /(WideLanes left, WideLanes right) => new(left._vector / right._vector);

    [MethodImpl(Inline)]
    public static WideLanes operator -(WideLanes value) => new(-value._vector);

    public static WideLanes Load(ReadOnlySpan<double> values) => new(Vector512.Create(values));

    [MethodImpl(Inline)]
    public static WideLanes MultiplyAdd(WideLanes left, WideLanes right, WideLanes addend) =>
        new(Vector512.MultiplyAddEstimate(left._vector, right._vector, addend._vector));

    public static WideLanes Exp(WideLanes x) => new(Vector512.Exp(x._vector));

    public static WideLanes ExpM1(WideLanes x)
    {
        if (Vector512.LessThanAll(Abs(x)._vector, Vector512.Create(SpecialFunctions.SmallExponent)))
        {
            return SpecialFunctions.ExpM1Series(x);
        }

        return Select(
            test: SpecialFunctions.SmallExponent - Abs(x),
            ifPositive: SpecialFunctions.ExpM1Series(x),
            otherwise: Exp(x) - 1
        );
    }

    public static WideLanes Log(WideLanes x) => new(Vector512.Log(x._vector));

    public static WideLanes Pow(WideLanes x, WideLanes y)
    {
        bool areAllBasesPositive = Vector512.GreaterThanAll(x._vector, Vector512<double>.Zero);
        return areAllBasesPositive ? Exp(y * Log(x)) : SpecialFunctions.PowByLane(x, y);
    }

    [MethodImpl(Inline)]
    public static WideLanes Sqrt(WideLanes x) => new(Vector512.Sqrt(x._vector));

    [MethodImpl(Inline)]
    public static WideLanes Abs(WideLanes x) => new(Vector512.Abs(x._vector));

    [MethodImpl(Inline)]
    public static WideLanes Min(WideLanes x, WideLanes y) => new(Vector512.Min(x._vector, y._vector));

    [MethodImpl(Inline)]
    public static WideLanes Max(WideLanes x, WideLanes y) => new(Vector512.Max(x._vector, y._vector));

    [MethodImpl(Inline)]
    public static WideLanes Select(WideLanes test, WideLanes ifPositive, WideLanes otherwise)
    {
        Vector512<double> isPositive = Vector512.GreaterThan(test._vector, Vector512<double>.Zero);
        return new(Vector512.ConditionalSelect(isPositive, ifPositive._vector, otherwise._vector));
    }

    public static double Magnitude(WideLanes x) => SpecialFunctions.LargestMagnitude(x);
}
