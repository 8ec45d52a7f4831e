namespace CouplingEngine.Core.Numbers;

/// <summary>A number that holds one value for each of <see cref="Count"/> ensemble members.</summary>
internal interface ILanes<T> : IReal<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>One member's value.</summary>
    double this[int lane] { get; }

    /// <summary>The first <see cref="Count"/> of <paramref name="members"/>.</summary>
    static abstract T Load(ReadOnlySpan<double> members);
}
