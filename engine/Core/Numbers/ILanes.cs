namespace CouplingEngine.Core.Numbers;

/// <summary>A number that holds several values, one in each lane, so that one run computes several draws.</summary>
internal interface ILanes<T> : IReal<T>
    where T : struct, ILanes<T>
{
    /// <summary>The number of lanes.</summary>
    static abstract int Count { get; }

    /// <summary>The value in one lane.</summary>
    double this[int lane] { get; }

    /// <summary>Fills the lanes with the first <see cref="Count"/> of <paramref name="values"/>.</summary>
    static abstract T Load(ReadOnlySpan<double> values);
}
