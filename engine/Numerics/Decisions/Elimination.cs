namespace CouplingEngine.Numerics.Decisions;

/// <summary>
/// Solves an influence diagram by variable elimination (Jensen, Jensen and Dittmer 1994). Variables are eliminated in
/// the reverse of the order in which they become known: a chance variable by expectation, a decision by minimizing.
/// Each step touches only the tables that hold its variable. The steps are planned on scopes alone, so a diagram that
/// is too large is refused before any table is made.
/// </summary>
internal sealed class Elimination
{
    /// <summary>Options whose losses differ by less than this share are equal, and the first is taken.</summary>
    private const double TieTolerance = 1e-12;

    private readonly InfluenceDiagram _diagram;

    // The potentials that are left after the eliminations planned so far.
    private readonly List<Potential> _probabilities = [];
    private readonly List<Potential> _losses = [];

    /// <summary>The plan. Each step fills one table from tables that earlier steps have filled.</summary>
    private readonly List<Action> _steps = [];

    private readonly Dictionary<DiscreteVariable, Factor> _choices = [];

    /// <summary>How many more numbers the planned tables may hold.</summary>
    private double _roomLeft = TooLargeException.MaxNumbers;

    private Elimination(InfluenceDiagram diagram) => _diagram = diagram;

    /// <exception cref="TooLargeException">The diagram cannot be solved within the limit on memory.</exception>
    public static void CheckSize(InfluenceDiagram diagram) => new Elimination(diagram).Plan();

    /// <inheritdoc cref="CheckSize"/>
    public static Policy Solve(InfluenceDiagram diagram, CancellationToken cancellation = default)
    {
        var elimination = new Elimination(diagram);
        elimination.Plan();
        return elimination.Execute(cancellation);
    }

    /// <summary>Removes the potentials that involve a variable from a list, and returns them.</summary>
    private static Potential[] TakeInvolving(DiscreteVariable variable, List<Potential> potentials)
    {
        Potential[] taken = [.. potentials.Where(potential => potential.Involves(variable))];
        potentials.RemoveAll(taken.Contains);
        return taken;
    }

    private static DiscreteVariable[] ScopeWithout(DiscreteVariable variable, IEnumerable<Potential> potentials) =>
        [.. potentials.SelectMany(potential => potential.Scope).Except([variable])];

    private static IEnumerable<DiscreteVariable> ObservedBy(IEnumerable<Decision> decisions) =>
        decisions.SelectMany(decision => decision.Observes);

    private static int BestOption(double[] losses)
    {
        double least = losses.Min();
        return Array.FindIndex(losses, loss => loss <= least + TieTolerance * Math.Abs(least));
    }

    private Policy Execute(CancellationToken cancellation)
    {
        foreach (Action step in _steps)
        {
            cancellation.ThrowIfCancellationRequested();
            step();
        }

        // With all variables gone, each table of losses holds a single number.
        double totalLoss = _losses.Sum(loss => loss.Table!.Values[0]);
        return new Policy(_diagram, totalLoss, _choices);
    }

    private void Plan()
    {
        Decision[] decisions = _diagram.Decisions;
        DiscreteVariable[] observed = [.. ObservedBy(decisions).Distinct()];
        Chance[] relevant = RelevantChances(observed);
        AddGivenTables(relevant);

        IEnumerable<DiscreteVariable> neverObserved = relevant.Select(chance => chance.Variable).Except(observed);
        PlanChances(neverObserved);
        for (int stage = decisions.Length - 1; stage >= 0; stage--)
        {
            PlanDecision(decisions[stage].Variable);

            IEnumerable<DiscreteVariable> observedEarlier = ObservedBy(decisions[..stage]);
            PlanChances(decisions[stage].Observes.Except(observedEarlier));
        }
    }

    /// <summary>The chance variables on which a loss or an observation depends. No other can matter.</summary>
    private Chance[] RelevantChances(DiscreteVariable[] observed)
    {
        IEnumerable<DiscreteVariable> inLosses = _diagram.Losses.SelectMany(loss => loss.Scope);
        List<DiscreteVariable> relevant = _diagram.WithCauses([.. inLosses, .. observed]);
        return [.. relevant.Select(_diagram.ChanceOf).OfType<Chance>()];
    }

    private void AddGivenTables(Chance[] chances)
    {
        foreach (Chance chance in chances)
        {
            Factor table = chance.Probabilities;
            _probabilities.Add(new Potential(table.Scope, heads: [chance.Variable]) { Table = table });
        }

        foreach (Factor table in _diagram.Losses)
        {
            _losses.Add(new Potential(table.Scope, heads: []) { Table = table });
        }
    }

    /// <summary>The order within a group is free, so the variable that leaves the smallest table goes first.</summary>
    private void PlanChances(IEnumerable<DiscreteVariable> group)
    {
        List<DiscreteVariable> pending = [.. group];
        while (pending.Count > 0)
        {
            DiscreteVariable next = pending.MinBy(TableSizeAfterEliminating)!;
            pending.Remove(next);
            PlanChance(next);
        }
    }

    private double TableSizeAfterEliminating(DiscreteVariable variable)
    {
        IEnumerable<Potential> involved = _probabilities.Concat(_losses).Where(table => table.Involves(variable));
        return DiscreteVariable.CountCombinations(ScopeWithout(variable, involved));
    }

    private void PlanChance(DiscreteVariable chance)
    {
        Potential[] probabilities = TakeInvolving(chance, _probabilities);
        Potential[] losses = TakeInvolving(chance, _losses);

        // A distribution that is summed over all of its variables is 1, and can be left out.
        DiscreteVariable[] otherHeads = [.. probabilities.SelectMany(potential => potential.Heads).Except([chance])];
        if (otherHeads.Length > 0)
        {
            _probabilities.Add(PlanMarginal(chance, probabilities, otherHeads));
        }

        if (losses.Length > 0)
        {
            _losses.Add(PlanCertaintyEquivalent(chance, probabilities, losses));
        }
    }

    private Potential PlanMarginal(DiscreteVariable chance, Potential[] probabilities, DiscreteVariable[] heads)
    {
        DiscreteVariable[] scope = ScopeWithout(chance, probabilities);
        return PlanTable(chance, scope, heads, Tabulate);

        Factor Tabulate()
        {
            var joint = CombinedPotentials.Product(probabilities, chance, scope);
            return Factor.Tabulate(chance.Name, scope, row => joint.ValuesAt(row).Sum());
        }
    }

    private Potential PlanCertaintyEquivalent(DiscreteVariable chance, Potential[] probabilities, Potential[] losses)
    {
        DiscreteVariable[] scope = ScopeWithout(chance, [.. probabilities, .. losses]);
        return PlanTable(chance, scope, heads: [], Tabulate);

        Factor Tabulate()
        {
            var joint = CombinedPotentials.Product(probabilities, chance, scope);
            var total = CombinedPotentials.Sum(losses, chance, scope);
            return Factor.Tabulate(chance.Name, scope, row => CertaintyEquivalent(joint.ValuesAt(row), total.ValuesAt(row)));
        }
    }

    private void PlanDecision(DiscreteVariable decision)
    {
        foreach (Potential probability in TakeInvolving(decision, _probabilities))
        {
            _probabilities.Add(PlanWithoutDecision(decision, probability));
        }

        Potential[] losses = TakeInvolving(decision, _losses);
        Potential choice = PlanOverOptions(decision, losses, lossByOption => BestOption(lossByOption));
        _steps.Add(() => _choices[decision] = choice.Table!);
        _losses.Add(PlanOverOptions(decision, losses, lossByOption => lossByOption.Min()));
    }

    /// <summary>
    /// All that the decision affects has been eliminated, so each of its options gives the same probabilities. Those of
    /// the first are kept.
    /// </summary>
    private Potential PlanWithoutDecision(DiscreteVariable decision, Potential probability)
    {
        DiscreteVariable[] scope = ScopeWithout(decision, [probability]);
        return PlanTable(decision, scope, probability.Heads, Tabulate);

        Factor Tabulate()
        {
            var byOption = CombinedPotentials.Product([probability], decision, scope);
            return Factor.Tabulate(decision.Name, scope, row => byOption.ValuesAt(row)[0]);
        }
    }

    /// <param name="reduce">Makes one number of the total losses of all options.</param>
    private Potential PlanOverOptions(DiscreteVariable decision, Potential[] losses, Func<double[], double> reduce)
    {
        DiscreteVariable[] scope = ScopeWithout(decision, losses);
        return PlanTable(decision, scope, heads: [], Tabulate);

        Factor Tabulate()
        {
            var total = CombinedPotentials.Sum(losses, decision, scope);
            return Factor.Tabulate(decision.Name, scope, row => reduce(total.ValuesAt(row)));
        }
    }

    /// <summary>Reserves room for a table, and adds the step that fills it.</summary>
    private Potential PlanTable(
        DiscreteVariable eliminated,
        DiscreteVariable[] scope,
        DiscreteVariable[] heads,
        Func<Factor> tabulate
    )
    {
        _roomLeft -= TooLargeException.CheckTableSize(eliminated.Name, scope, _roomLeft);
        var potential = new Potential(scope, heads);
        _steps.Add(() => potential.Table = tabulate());
        return potential;
    }

    /// <summary>
    /// E[loss] or, with a risk aversion γ, ln E[exp(γ loss)]/γ, which adds over stages as an expectation does. A state
    /// that cannot occur does not count, even if its loss is infinite.
    /// </summary>
    /// <param name="weights">In proportion to the probabilities of the states.</param>
    private double CertaintyEquivalent(double[] weights, double[] losses)
    {
        double worst = double.NegativeInfinity;
        for (int state = 0; state < weights.Length; state++)
        {
            if (weights[state] > 0)
            {
                worst = Math.Max(worst, losses[state]);
            }
        }

        // Either a state that is ruled out can occur, and the loss is infinite, or no state can, and it is zero.
        if (double.IsInfinity(worst))
        {
            return Math.Max(worst, 0);
        }

        double aversion = _diagram.RiskAversion;
        double totalWeight = 0;
        double weightedSum = 0;
        for (int state = 0; state < weights.Length; state++)
        {
            if (weights[state] == 0)
            {
                continue;
            }

            // Measured from the worst loss, the exponential cannot overflow.
            double disutility = aversion == 0 ? losses[state] : Math.Exp(aversion * (losses[state] - worst));
            totalWeight += weights[state];
            weightedSum += weights[state] * disutility;
        }

        double meanDisutility = weightedSum / totalWeight;
        return aversion == 0 ? meanDisutility : worst + Math.Log(meanDisutility) / aversion;
    }
}
