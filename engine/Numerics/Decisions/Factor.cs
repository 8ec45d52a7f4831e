namespace CouplingEngine.Numerics.Decisions;

/// <summary>A number for each combination of some variables' states, in the order of <see cref="DiscreteVariable.Rows"/>.</summary>
internal sealed record Factor(DiscreteVariable[] Scope, double[] Values)
{
    /// <exception cref="TooLargeException">The table of <paramref name="node"/> would not fit.</exception>
    public static Factor Of(string node, DiscreteVariable[] scope, Func<int[], double> value)
    {
        double[] values = new double[TooLargeException.Check(node, scope)];
        int row = 0;
        foreach (int[] states in DiscreteVariable.Rows(scope))
        {
            values[row++] = value(states);
        }

        return new Factor(scope, values);
    }

    /// <summary>Looks values up by the states of a wider scope.</summary>
    public Func<int[], double> Within(DiscreteVariable[] wider)
    {
        int[] places = Array.ConvertAll(Scope, variable => Array.IndexOf(wider, variable)),
            counts = Array.ConvertAll(Scope, variable => variable.Count);
        return states =>
        {
            int row = 0;
            for (int i = 0; i < places.Length; i++)
            {
                row = row * counts[i] + states[places[i]];
            }

            return Values[row];
        };
    }

    /// <summary>The expectation over one chance variable, given its parents.</summary>
    public Factor Averaged(Chance chance)
    {
        DiscreteVariable[] rest = [.. Scope.Union(chance.Parents).Except([chance.Variable])],
            all = [.. rest, chance.Variable];
        Func<int[], double> value = Within(all),
            probability = chance.Probabilities.Within(all);
        return Of(chance.Variable.Name, rest, states =>
            Enumerable
                .Range(0, chance.Variable.Count)
                .Sum(state => probability([.. states, state]) * value([.. states, state]))
        );
    }
}
