using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>Eight lanes, for processors with AVX-512.</summary>
internal readonly struct WideLanes(Vector512<double> lanes) : ILanes<WideLanes>
{
    private readonly Vector512<double> _lanes = lanes;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator WideLanes(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a._lanes + b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a._lanes - b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a._lanes * b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes operator /(WideLanes a, WideLanes b) => new(a._lanes / b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Abs(WideLanes a) => new(Vector512.Abs(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Min(WideLanes a, WideLanes b) => new(Vector512.MinNative(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Max(WideLanes a, WideLanes b) => new(Vector512.MaxNative(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Sqrt(WideLanes a) => new(Vector512.Sqrt(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Exp(WideLanes a) => new(Vector512.Exp(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes IfAbove(WideLanes a, WideLanes b, WideLanes then) =>
        new(
            Vector512.ConditionalSelect(Vector512.GreaterThan(a._lanes, b._lanes), then._lanes, Vector512<double>.Zero)
        );

    [MethodImpl(AggressiveInlining)]
    public static WideLanes IfAbove(WideLanes a, WideLanes b, WideLanes then, WideLanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(a._lanes, b._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyAbove(WideLanes a, WideLanes b) => Vector512.GreaterThanAny(a._lanes, b._lanes);
}
