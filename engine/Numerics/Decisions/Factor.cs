namespace CouplingEngine.Numerics.Decisions;

/// <summary>A table with a number for each combination of some variables' states.</summary>
/// <param name="Scope">The variables.</param>
/// <param name="Values">The numbers, in the order of <see cref="DiscreteVariable.StateCombinations"/>.</param>
internal sealed record Factor(DiscreteVariable[] Scope, double[] Values)
{
    /// <summary>Tabulates a function of the states of a scope.</summary>
    /// <exception cref="TooLargeException">The table of <paramref name="node"/> would not fit.</exception>
    public static Factor Tabulate(string node, DiscreteVariable[] scope, Func<int[], double> value)
    {
        int size = TooLargeException.CheckTableSize(node, scope);
        double[] values = new double[size];
        int row = 0;
        foreach (int[] states in DiscreteVariable.StateCombinations(scope))
        {
            values[row] = value(states);
            row++;
        }

        return new Factor(scope, values);
    }

    /// <summary>A function that looks up a value by the states of a wider scope, which includes this one.</summary>
    public Func<int[], double> LookupOver(DiscreteVariable[] wider)
    {
        int[] positions = Array.ConvertAll(Scope, variable => Array.IndexOf(wider, variable));
        int[] stateCounts = Array.ConvertAll(Scope, variable => variable.StateCount);
        return LookUp;

        double LookUp(int[] states)
        {
            int row = 0;
            for (int i = 0; i < positions.Length; i++)
            {
                row = row * stateCounts[i] + states[positions[i]];
            }

            return Values[row];
        }
    }

    /// <summary>The expectation over one chance variable, given its parents.</summary>
    public Factor AverageOver(Chance chance)
    {
        DiscreteVariable[] remaining = [.. Scope.Union(chance.Parents).Except([chance.Variable])];
        DiscreteVariable[] fullScope = [.. remaining, chance.Variable];
        Func<int[], double> value = LookupOver(fullScope);
        Func<int[], double> probability = chance.Probabilities.LookupOver(fullScope);
        return Tabulate(chance.Variable.Name, remaining, Expectation);

        double Expectation(int[] row)
        {
            double sum = 0;
            for (int state = 0; state < chance.Variable.StateCount; state++)
            {
                int[] states = [.. row, state];
                sum += probability(states) * value(states);
            }

            return sum;
        }
    }
}
