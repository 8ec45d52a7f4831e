namespace CouplingEngine.Numerics.Decisions;

/// <summary>A table with a number for each combination of some variables' states.</summary>
/// <param name="Scope">The variables.</param>
/// <param name="Values">The numbers, in the order of <see cref="DiscreteVariable.Rows"/>.</param>
internal sealed record Factor(DiscreteVariable[] Scope, double[] Values)
{
    /// <summary>Tabulates a function of the states of a scope.</summary>
    /// <exception cref="TooLargeException">The table of <paramref name="node"/> would not fit.</exception>
    public static Factor Of(string node, DiscreteVariable[] scope, Func<int[], double> value)
    {
        int size = TooLargeException.Check(node, scope);
        double[] values = new double[size];
        int row = 0;
        foreach (int[] states in DiscreteVariable.Rows(scope))
        {
            values[row] = value(states);
            row++;
        }

        return new Factor(scope, values);
    }

    /// <summary>A function that looks up a value by the states of a wider scope, which includes this one.</summary>
    public Func<int[], double> Within(DiscreteVariable[] wider)
    {
        int[] positions = Array.ConvertAll(Scope, variable => Array.IndexOf(wider, variable));
        int[] stateCounts = Array.ConvertAll(Scope, variable => variable.Count);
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
    public Factor Averaged(Chance chance)
    {
        DiscreteVariable[] remaining = [.. Scope.Union(chance.Parents).Except([chance.Variable])];
        DiscreteVariable[] fullScope = [.. remaining, chance.Variable];
        Func<int[], double> value = Within(fullScope);
        Func<int[], double> probability = chance.Probabilities.Within(fullScope);
        return Of(chance.Variable.Name, remaining, Expectation);

        double Expectation(int[] row)
        {
            double sum = 0;
            for (int state = 0; state < chance.Variable.Count; state++)
            {
                int[] states = [.. row, state];
                sum += probability(states) * value(states);
            }

            return sum;
        }
    }
}
