using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>As many lanes as the runtime chooses: four with AVX2, two on Arm or without vector instructions.</summary>
internal readonly struct PortableLanes(Vector<double> lanes) : ILanes<PortableLanes>
{
    private readonly Vector<double> _lanes = lanes;

    public static int Count => Vector<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator PortableLanes(double value) => new(Vector.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a._lanes + b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a._lanes - b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a._lanes * b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator /(PortableLanes a, PortableLanes b) => new(a._lanes / b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Abs(PortableLanes a) => new(Vector.Abs(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Min(PortableLanes a, PortableLanes b) => new(Vector.MinNative(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Max(PortableLanes a, PortableLanes b) => new(Vector.MaxNative(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Sqrt(PortableLanes a) => new(Vector.SquareRoot(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Exp(PortableLanes a) => new(Vector.Exp(a._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes IfAbove(PortableLanes a, PortableLanes b, PortableLanes then) =>
        new(Vector.GreaterThan<double>(a._lanes, b._lanes) & then._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes IfAbove(
        PortableLanes a,
        PortableLanes b,
        PortableLanes then,
        PortableLanes otherwise
    ) => new(Vector.ConditionalSelect(Vector.GreaterThan<double>(a._lanes, b._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyAbove(PortableLanes a, PortableLanes b) => Vector.GreaterThanAny(a._lanes, b._lanes);
}
