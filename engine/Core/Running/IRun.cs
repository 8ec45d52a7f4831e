namespace CouplingEngine.Core.Running;

/// <summary>A plan with storage, whose independent variables can be set and whose values can be read.</summary>
internal interface IRun<T>
    where T : struct, IReal<T>
{
    /// <summary>The value in each slot.</summary>
    ReadOnlySpan<T> Values { get; }

    /// <param name="independent">An index into <see cref="Plan.Independents"/>.</param>
    void Set(int independent, T value);

    /// <summary>Brings all values up to date with the independent variables.</summary>
    void Evaluate();
}
