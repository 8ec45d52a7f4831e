using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>Eight lanes, for processors with AVX-512.</summary>
internal readonly struct Wide(Vector512<double> lanes) : ILanes<Wide>
{
    private readonly Vector512<double> _lanes = lanes;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Wide(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Wide operator +(Wide a, Wide b) => new(a._lanes + b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide operator -(Wide a, Wide b) => new(a._lanes - b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide operator *(Wide a, Wide b) => new(a._lanes * b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide operator /(Wide a, Wide b) => new(a._lanes / b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Wide Abs(Wide a) => new(Vector512.Abs(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide Min(Wide a, Wide b) => new(Vector512.MinNative(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide Max(Wide a, Wide b) => new(Vector512.MaxNative(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide Sqrt(Wide a) => new(Vector512.Sqrt(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide Exp(Wide a) => new(Vector512.Exp(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Wide IfAbove(Wide a, Wide b, Wide then) => new(Vector512.ConditionalSelect(Vector512.GreaterThan(a._lanes, b._lanes), then._lanes, Vector512<double>.Zero));

    [MethodImpl(AggressiveInlining)]
    public static Wide IfAbove(Wide a, Wide b, Wide then, Wide otherwise) => new(Vector512.ConditionalSelect(Vector512.GreaterThan(a._lanes, b._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyAbove(Wide a, Wide b) => Vector512.GreaterThanAny(a._lanes, b._lanes);
}
