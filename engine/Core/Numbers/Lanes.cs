using System.Numerics;
using System.Runtime.CompilerServices;

namespace CouplingEngine.Core.Numbers;

/// <summary>As many lanes as the processor's usual vector holds: four with AVX2, two on Arm.</summary>
internal readonly struct Lanes(Vector<double> vector) : ILanes<Lanes>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector<double> _vector = vector;

    public static int Count => Vector<double>.Count;

    public double this[int lane] => _vector[lane];

    [MethodImpl(Inline)]
    public static implicit operator Lanes(double value) => new(Vector.Create(value));

    [MethodImpl(Inline)]
    public static Lanes operator +(Lanes left, Lanes right) => new(left._vector + right._vector);

    [MethodImpl(Inline)]
    public static Lanes operator -(Lanes left, Lanes right) => new(left._vector - right._vector);

    [MethodImpl(Inline)]
    public static Lanes operator *(Lanes left, Lanes right) => new(left._vector * right._vector);

    [MethodImpl(Inline)]
    public static Lanes operator /(Lanes left, Lanes right) => new(left._vector / right._vector);

    [MethodImpl(Inline)]
    public static Lanes operator -(Lanes value) => new(-value._vector);

    public static Lanes Load(ReadOnlySpan<double> values) => new(Vector.Create(values));

    [MethodImpl(Inline)]
    public static Lanes MultiplyAdd(Lanes left, Lanes right, Lanes addend) =>
        new(Vector.MultiplyAddEstimate(left._vector, right._vector, addend._vector));

    public static Lanes Exp(Lanes x) => new(Vector.Exp(x._vector));

    public static Lanes ExpM1(Lanes x)
    {
        if (Vector.LessThanAll(Abs(x)._vector, Vector.Create(SpecialFunctions.SmallExponent)))
        {
            return SpecialFunctions.ExpM1Series(x);
        }

        return Select(
            test: SpecialFunctions.SmallExponent - Abs(x),
            ifPositive: SpecialFunctions.ExpM1Series(x),
            otherwise: Exp(x) - 1
        );
    }

    public static Lanes Log(Lanes x) => new(Vector.Log(x._vector));

    public static Lanes Pow(Lanes x, Lanes y)
    {
        bool areAllBasesPositive = Vector.GreaterThanAll(x._vector, Vector<double>.Zero);
        return areAllBasesPositive ? Exp(y * Log(x)) : SpecialFunctions.PowByLane(x, y);
    }

    [MethodImpl(Inline)]
    public static Lanes Sqrt(Lanes x) => new(Vector.SquareRoot(x._vector));

    [MethodImpl(Inline)]
    public static Lanes Abs(Lanes x) => new(Vector.Abs(x._vector));

    [MethodImpl(Inline)]
    public static Lanes Min(Lanes x, Lanes y) => new(Vector.Min(x._vector, y._vector));

    [MethodImpl(Inline)]
    public static Lanes Max(Lanes x, Lanes y) => new(Vector.Max(x._vector, y._vector));

    [MethodImpl(Inline)]
    public static Lanes Select(Lanes test, Lanes ifPositive, Lanes otherwise)
    {
        Vector<long> isPositive = Vector.GreaterThan(test._vector, Vector<double>.Zero);
        return new(Vector.ConditionalSelect(isPositive, ifPositive._vector, otherwise._vector));
    }

    public static double Magnitude(Lanes x) => SpecialFunctions.LargestMagnitude(x);
}
