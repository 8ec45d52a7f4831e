namespace CouplingEngine.Numerics.Decisions;

/// <summary>
/// A decision with its options, or an uncertainty with its states. Two are equal only if they are the same object. A
/// list of variables over which a table runs is called a scope.
/// </summary>
internal sealed class DiscreteVariable(string name, IReadOnlyList<string> states)
{
    public string Name { get; } = name;

    public IReadOnlyList<string> States { get; } = states;

    public int StateCount => States.Count;

    /// <summary>The number of combinations of states, which may exceed any integer.</summary>
    public static double CountCombinations(IEnumerable<DiscreteVariable> scope) =>
        scope.Aggregate(1.0, (product, variable) => product * variable.StateCount);

    /// <summary>
    /// Every combination of states, with the last variable running fastest. The same array is yielded each time.
    /// </summary>
    public static IEnumerable<int[]> StateCombinations(IReadOnlyList<DiscreteVariable> scope)
    {
        int[] states = new int[scope.Count];
        do
        {
            yield return states;
        } while (TryAdvance(states, scope));
    }

    public override string ToString() => Name;

    /// <summary>Counts up to the next combination, carrying as an odometer does. False after the last.</summary>
    private static bool TryAdvance(int[] states, IReadOnlyList<DiscreteVariable> scope)
    {
        for (int position = states.Length - 1; position >= 0; position--)
        {
            states[position]++;
            if (states[position] != scope[position].StateCount)
            {
                return true;
            }

            states[position] = 0;
        }

        return false;
    }
}
