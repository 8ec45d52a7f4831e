namespace CouplingEngine.Numerics.Decisions;

/// <summary>
/// The product or the sum of some filled potentials, read along the variable that is being eliminated. It computes one
/// row at a time, so the combined table is never held in memory.
/// </summary>
internal sealed class CombinedPotentials
{
    private readonly Func<int[], double>[] _lookups;
    private readonly bool _isProduct;

    /// <summary>The states of the remaining variables, and then that of the eliminated one.</summary>
    private readonly int[] _states;

    private readonly double[] _values;

    private CombinedPotentials(
        Potential[] potentials,
        DiscreteVariable eliminated,
        DiscreteVariable[] remaining,
        bool isProduct
    )
    {
        DiscreteVariable[] scope = [.. remaining, eliminated];
        _lookups = Array.ConvertAll(potentials, potential => potential.Table!.LookupOver(scope));
        _isProduct = isProduct;
        _states = new int[scope.Length];
        _values = new double[eliminated.StateCount];
    }

    public static CombinedPotentials Product(
        Potential[] probabilities,
        DiscreteVariable eliminated,
        DiscreteVariable[] remaining
    ) => new(probabilities, eliminated, remaining, isProduct: true);

    public static CombinedPotentials Sum(
        Potential[] losses,
        DiscreteVariable eliminated,
        DiscreteVariable[] remaining
    ) => new(losses, eliminated, remaining, isProduct: false);

    /// <summary>The value at each state of the eliminated variable. The same array is returned each time.</summary>
    /// <param name="row">The states of the remaining variables.</param>
    public double[] ValuesAt(int[] row)
    {
        row.CopyTo(_states, 0);
        for (int state = 0; state < _values.Length; state++)
        {
            _states[^1] = state;
            double combined = _isProduct ? 1 : 0;
            foreach (Func<int[], double> lookup in _lookups)
            {
                double value = lookup(_states);
                combined = _isProduct ? combined * value : combined + value;
            }

            _values[state] = combined;
        }

        return _values;
    }
}
