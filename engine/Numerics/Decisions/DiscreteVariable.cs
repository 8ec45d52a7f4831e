namespace CouplingEngine.Numerics.Decisions;

/// <summary>A decision with its options, or an uncertainty with its states. Two are equal only if they are the same object.</summary>
internal sealed class DiscreteVariable(string name, IReadOnlyList<string> states)
{
    public string Name { get; } = name;

    public IReadOnlyList<string> States { get; } = states;

    public int Count => States.Count;

    /// <summary>The number of combinations of states, which may exceed any integer.</summary>
    public static double Combinations(IEnumerable<DiscreteVariable> scope) =>
        scope.Aggregate(1.0, (product, variable) => product * variable.Count);

    /// <summary>Every combination of states, the last variable running fastest. The same array is yielded each time.</summary>
    public static IEnumerable<int[]> Rows(IReadOnlyList<DiscreteVariable> scope)
    {
        int[] states = new int[scope.Count];
        for (int place = 0; place >= 0; )
        {
            yield return states;
            for (place = states.Length - 1; place >= 0 && ++states[place] == scope[place].Count; place--)
            {
                states[place] = 0;
            }
        }
    }

    public override string ToString() => Name;
}
