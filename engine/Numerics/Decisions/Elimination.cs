namespace CouplingEngine.Numerics.Decisions;

/// <summary>
/// Solves an influence diagram by variable elimination (Jensen, Jensen and Dittmer 1994). Variables go in the reverse of the order in
/// which they become known: chance by expectation, a decision by minimizing. Each step touches only the tables that hold its variable.
/// The steps are planned on scopes alone, so a diagram that is too large is refused before any table is made.
/// </summary>
internal sealed class Elimination
{
    /// <summary>Options whose losses differ by less than this share are equal, and the first is taken.</summary>
    private const double Tie = 1e-12;

    private readonly InfluenceDiagram _diagram;
    private readonly List<Potential> _probabilities,
        _losses;
    private readonly List<Action> _steps = [];
    private readonly Dictionary<DiscreteVariable, Factor> _choices = [];
    private double _room = TooLargeException.MostNumbers;

    private Elimination(InfluenceDiagram diagram)
    {
        _diagram = diagram;
        DiscreteVariable[] observed = [.. diagram.Decisions.SelectMany(decision => decision.Observes).Distinct()];
        Chance[] relevant =
        [
            .. diagram
                .Causes([.. diagram.Losses.SelectMany(loss => loss.Scope), .. observed])
                .Select(diagram.ChanceOf)
                .OfType<Chance>(),
        ];
        _probabilities =
        [
            .. relevant.Select(chance => new Potential(chance.Probabilities.Scope, [chance.Variable])
            {
                Table = chance.Probabilities,
            }),
        ];
        _losses = [.. diagram.Losses.Select(loss => new Potential(loss.Scope, []) { Table = loss })];

        PlanChances(relevant.Select(chance => chance.Variable).Except(observed));
        for (int stage = diagram.Decisions.Length - 1; stage >= 0; stage--)
        {
            PlanDecision(diagram.Decisions[stage].Variable);
            PlanChances(
                diagram
                    .Decisions[stage]
                    .Observes.Except(diagram.Decisions[..stage].SelectMany(earlier => earlier.Observes))
            );
        }
    }

    /// <exception cref="TooLargeException">The diagram cannot be solved within the limit on memory.</exception>
    public static void CheckSize(InfluenceDiagram diagram) => _ = new Elimination(diagram);

    /// <inheritdoc cref="CheckSize"/>
    public static Policy Solve(InfluenceDiagram diagram, CancellationToken cancellation = default)
    {
        var plan = new Elimination(diagram);
        foreach (Action step in plan._steps)
        {
            cancellation.ThrowIfCancellationRequested();
            step();
        }

        return new Policy(diagram, plan._losses.Sum(loss => loss.Table!.Values[0]), plan._choices);
    }

    private static Potential[] Take(List<Potential> potentials, DiscreteVariable variable)
    {
        Potential[] taken = [.. potentials.Where(potential => potential.Scope.Contains(variable))];
        potentials.RemoveAll(taken.Contains);
        return taken;
    }

    private static DiscreteVariable[] ScopeWithout(DiscreteVariable variable, IEnumerable<Potential> potentials) =>
        [.. potentials.SelectMany(potential => potential.Scope).Except([variable])];

    /// <summary>For a row of <paramref name="rest"/>, the sum or product of some tables at each state of a variable. The same array is returned each time.</summary>
    private static Func<int[], double[]> Along(
        DiscreteVariable variable,
        DiscreteVariable[] rest,
        Potential[] potentials,
        bool multiply
    )
    {
        Func<int[], double>[] tables = Array.ConvertAll(potentials, potential =>
            potential.Table!.Within([.. rest, variable])
        );
        (int[] states, double[] line) = (new int[rest.Length + 1], new double[variable.Count]);
        return row =>
        {
            row.CopyTo(states, 0);
            for (int state = 0; state < line.Length; state++)
            {
                (states[^1], line[state]) = (state, multiply ? 1 : 0);
                foreach (Func<int[], double> table in tables)
                {
                    line[state] = multiply ? line[state] * table(states) : line[state] + table(states);
                }
            }

            return line;
        };
    }

    private static int Best(double[] losses)
    {
        double least = losses.Min();
        return Array.FindIndex(losses, loss => loss <= least + Tie * Math.Abs(least));
    }

    /// <summary>The order within a group is free, so the variable that leaves the smallest table goes first.</summary>
    private void PlanChances(IEnumerable<DiscreteVariable> group)
    {
        for (List<DiscreteVariable> left = [.. group]; left.Count > 0; )
        {
            DiscreteVariable next = left.MinBy(variable =>
                DiscreteVariable.Combinations(
                    ScopeWithout(
                        variable,
                        _probabilities.Concat(_losses).Where(potential => potential.Scope.Contains(variable))
                    )
                )
            )!;
            left.Remove(next);
            PlanChance(next);
        }
    }

    private void PlanChance(DiscreteVariable chance)
    {
        Potential[] probabilities = Take(_probabilities, chance),
            losses = Take(_losses, chance);
        // A distribution that is summed over all of its variables is 1, and can be left out.
        if (probabilities.SelectMany(potential => potential.Heads).Except([chance]).ToArray() is [_, ..] heads)
        {
            _probabilities.Add(Plan(chance, ScopeWithout(chance, probabilities), heads, scope =>
                {
                    var weights = Along(chance, scope, probabilities, multiply: true);
                    return row => weights(row).Sum();
                }));
        }

        if (losses.Length > 0)
        {
            _losses.Add(Plan(chance, ScopeWithout(chance, [.. probabilities, .. losses]), [], scope =>
                {
                    var (weights, values) = (
                        Along(chance, scope, probabilities, multiply: true),
                        Along(chance, scope, losses, multiply: false)
                    );
                    return row => CertaintyEquivalent(weights(row), values(row));
                }));
        }
    }

    private void PlanDecision(DiscreteVariable decision)
    {
        // All that the decision affects is gone by now, so any of its options gives the same probabilities.
        foreach (Potential probability in Take(_probabilities, decision))
        {
            _probabilities.Add(Plan(decision, ScopeWithout(decision, [probability]), probability.Heads, scope =>
                {
                    var weights = Along(decision, scope, [probability], multiply: true);
                    return row => weights(row)[0];
                }));
        }

        Potential[] losses = Take(_losses, decision);
        Potential choice = Plan(decision, ScopeWithout(decision, losses), [], scope =>
        {
            var values = Along(decision, scope, losses, multiply: false);
            return row => Best(values(row));
        });
        _steps.Add(() => _choices[decision] = choice.Table!);
        _losses.Add(Plan(decision, choice.Scope, [], scope =>
            {
                var values = Along(decision, scope, losses, multiply: false);
                return row => values(row).Min();
            }));
    }

    /// <summary>Reserves room for a table, and adds the step that fills it.</summary>
    private Potential Plan(
        DiscreteVariable eliminated,
        DiscreteVariable[] scope,
        DiscreteVariable[] heads,
        Func<DiscreteVariable[], Func<int[], double>> entries
    )
    {
        _room -= TooLargeException.Check(eliminated.Name, scope, _room);
        var potential = new Potential(scope, heads);
        _steps.Add(() => potential.Table = Factor.Of(eliminated.Name, scope, entries(scope)));
        return potential;
    }

    /// <summary>E[loss], or ln E[exp(γ loss)]/γ, which adds over stages as an expectation does. What cannot happen does not count, even if it is ruled out.</summary>
    private double CertaintyEquivalent(double[] weights, double[] losses)
    {
        double aversion = _diagram.RiskAversion,
            worst = double.NegativeInfinity,
            total = 0,
            sum = 0;
        for (int state = 0; state < weights.Length; state++)
        {
            worst = weights[state] > 0 ? Math.Max(worst, losses[state]) : worst;
        }

        if (double.IsInfinity(worst))
        {
            return Math.Max(worst, 0);
        }

        for (int state = 0; state < weights.Length; state++)
        {
            total += weights[state];
            sum +=
                weights[state] == 0
                    ? 0
                    : weights[state] * (aversion == 0 ? losses[state] : Math.Exp(aversion * (losses[state] - worst)));
        }

        return aversion == 0 ? sum / total : worst + Math.Log(sum / total) / aversion;
    }

    /// <summary>A table that is planned, and filled later.</summary>
    /// <param name="heads">The variables whose distribution it is, given the rest of its scope.</param>
    private sealed class Potential(DiscreteVariable[] scope, DiscreteVariable[] heads)
    {
        public DiscreteVariable[] Scope { get; } = scope;

        public DiscreteVariable[] Heads { get; } = heads;

        public Factor? Table { get; set; }
    }
}
