using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>As many lanes as the runtime chooses: four with AVX2, two on Arm or without vector instructions.</summary>
internal readonly struct Portable(Vector<double> lanes) : ILanes<Portable>
{
    private readonly Vector<double> _lanes = lanes;

    public static int Count => Vector<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Portable(double value) => new(Vector.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Portable operator +(Portable a, Portable b) => new(a._lanes + b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Portable operator -(Portable a, Portable b) => new(a._lanes - b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Portable operator *(Portable a, Portable b) => new(a._lanes * b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Portable operator /(Portable a, Portable b) => new(a._lanes / b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Portable Abs(Portable a) => new(Vector.Abs(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Portable Min(Portable a, Portable b) => new(Vector.MinNative(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Portable Max(Portable a, Portable b) => new(Vector.MaxNative(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Portable Sqrt(Portable a) => new(Vector.SquareRoot(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Portable Exp(Portable a) => new(Vector.Exp(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Portable IfAbove(Portable a, Portable b, Portable then) => new(Vector.GreaterThan<double>(a._lanes, b._lanes) & then._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Portable IfAbove(Portable a, Portable b, Portable then, Portable otherwise) => new(Vector.ConditionalSelect(Vector.GreaterThan<double>(a._lanes, b._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyAbove(Portable a, Portable b) => Vector.GreaterThanAny(a._lanes, b._lanes);
}
