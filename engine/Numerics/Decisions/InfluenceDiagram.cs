namespace CouplingEngine.Numerics.Decisions;

/// <summary>A chance node: an uncertain variable with its distribution, given its parents.</summary>
/// <param name="Probabilities">Its scope is the parents and then the variable itself.</param>
internal sealed record Chance(Factor Probabilities)
{
    public DiscreteVariable Variable => Probabilities.Scope[^1];

    public DiscreteVariable[] Parents => Probabilities.Scope[..^1];
}

/// <summary>A decision node: a choice among the options of a variable.</summary>
/// <param name="Observes">
/// The chance variables that are known when deciding, beside all that was known or decided before.
/// </param>
internal sealed record Decision(DiscreteVariable Variable, DiscreteVariable[] Observes);

/// <summary>A decision problem (Howard and Matheson 1984). Its arcs must form no cycle.</summary>
/// <param name="Decisions">In the order in which they are taken.</param>
/// <param name="Losses">The terms whose sum is minimized. An infinite loss rules a combination out.</param>
internal sealed record InfluenceDiagram(Decision[] Decisions, Chance[] Chances, Factor[] Losses)
{
    /// <summary>
    /// The constant absolute risk aversion γ, for the disutility exp(γ loss). Zero minimizes the expected loss.
    /// </summary>
    public double RiskAversion { get; init; }

    /// <summary>The chance node of a variable, or null if the variable is a decision.</summary>
    public Chance? ChanceOf(DiscreteVariable variable) => Array.Find(Chances, chance => chance.Variable == variable);

    /// <summary>
    /// The same problem with a chance variable made certain, or with all other options of a decision ruled out.
    /// </summary>
    public InfluenceDiagram Fixing(DiscreteVariable variable, int state)
    {
        if (ChanceOf(variable) is not null)
        {
            Factor certainty = Factor.Tabulate(variable.Name, [variable], row => row[0] == state ? 1 : 0);
            return With(new Chance(certainty));
        }

        Factor penalty = Factor.Tabulate(variable.Name, [variable], row => row[0] == state ? 0 : double.PositiveInfinity);
        return this with { Losses = [.. Losses, penalty] };
    }

    /// <summary>The same problem with a chance variable added or redefined.</summary>
    public InfluenceDiagram With(Chance chance)
    {
        IEnumerable<Chance> others = Chances.Where(other => other.Variable != chance.Variable);
        return this with { Chances = [.. others, chance] };
    }

    /// <summary>The same problem with further information arcs into a decision.</summary>
    /// <param name="decision">The index of the decision.</param>
    /// <param name="seen">Variables that depend neither on that decision nor on a later one.</param>
    public InfluenceDiagram Observing(int decision, params IEnumerable<DiscreteVariable> seen)
    {
        Decision[] decisions = [.. Decisions.Select((node, index) => index == decision ? Informed(node) : node)];
        return this with { Decisions = decisions };

        Decision Informed(Decision node) => new(node.Variable, [.. node.Observes.Union(seen)]);
    }

    /// <summary>The same problem without the information arcs from some variables.</summary>
    public InfluenceDiagram Ignoring(IEnumerable<DiscreteVariable> unseen)
    {
        Decision[] decisions = Array.ConvertAll(Decisions, Uninformed);
        return this with { Decisions = decisions };

        Decision Uninformed(Decision node) => new(node.Variable, [.. node.Observes.Except(unseen)]);
    }

    /// <summary>Some variables and all their ancestors, each after its parents.</summary>
    internal static List<DiscreteVariable> InTopologicalOrder(
        IEnumerable<DiscreteVariable> variables,
        Func<DiscreteVariable, IEnumerable<DiscreteVariable>> parentsOf
    )
    {
        List<DiscreteVariable> order = [];
        HashSet<DiscreteVariable> visited = [];
        Visit(variables);
        return order;

        void Visit(IEnumerable<DiscreteVariable> candidates)
        {
            foreach (DiscreteVariable variable in candidates)
            {
                if (visited.Add(variable))
                {
                    Visit(parentsOf(variable));
                    order.Add(variable);
                }
            }
        }
    }

    /// <summary>
    /// Some variables and all that they depend on, each after its parents. The search ends at decisions: what those
    /// observe is no cause.
    /// </summary>
    internal List<DiscreteVariable> WithCauses(params IEnumerable<DiscreteVariable> variables) =>
        InTopologicalOrder(variables, variable => ChanceOf(variable)?.Parents ?? []);
}
