namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>
/// Neighboring cells of a row, computed at once. The kernels are generic in it because <c>Vector&lt;double&gt;</c>
/// stays four wide on a processor that can do eight. No kernel sums across lanes, so the width does not affect the
/// order of operations.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Abs(T a);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    static abstract T Sqrt(T a);

    static abstract T Exp(T a);

    /// <summary><c>a &gt; b ? then : 0</c> in each lane.</summary>
    static abstract T IfAbove(T a, T b, T then);

    /// <summary><c>a &gt; b ? then : otherwise</c> in each lane.</summary>
    static abstract T IfAbove(T a, T b, T then, T otherwise);

    static abstract bool AnyAbove(T a, T b);
}
