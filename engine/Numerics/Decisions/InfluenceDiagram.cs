namespace CouplingEngine.Numerics.Decisions;

/// <param name="Probabilities">Over the parents and then the variable itself.</param>
internal sealed record Chance(Factor Probabilities)
{
    public DiscreteVariable Variable => Probabilities.Scope[^1];

    public DiscreteVariable[] Parents => Probabilities.Scope[..^1];
}

/// <param name="Observes">The chance variables that are known when deciding, beside all that was known or decided before.</param>
internal sealed record Decision(DiscreteVariable Variable, DiscreteVariable[] Observes);

/// <summary>A decision problem (Howard and Matheson 1984). Its arcs must form no cycle.</summary>
/// <param name="Decisions">In the order in which they are taken.</param>
/// <param name="Losses">The terms whose sum is minimized. An infinite loss rules a combination out.</param>
internal sealed record InfluenceDiagram(Decision[] Decisions, Chance[] Chances, Factor[] Losses)
{
    /// <summary>The constant absolute risk aversion γ, for the disutility exp(γ loss). Zero minimizes expected loss.</summary>
    public double RiskAversion { get; init; }

    /// <summary>Null for a decision.</summary>
    public Chance? ChanceOf(DiscreteVariable variable) => Array.Find(Chances, chance => chance.Variable == variable);

    /// <summary>The same problem with all other options of a decision ruled out, or with a chance variable made certain.</summary>
    public InfluenceDiagram Fixing(DiscreteVariable variable, int state) =>
        ChanceOf(variable) is null
            ? this with
            {
                Losses =
                [
                    .. Losses,
                    Factor.Of(variable.Name, [variable], states => states[0] == state ? 0 : double.PositiveInfinity),
                ],
            }
            : With(new Chance(Factor.Of(variable.Name, [variable], states => states[0] == state ? 1 : 0)));

    /// <summary>The same problem with a chance variable added or redefined.</summary>
    public InfluenceDiagram With(Chance chance) =>
        this with
        {
            Chances = [.. Chances.Where(old => old.Variable != chance.Variable), chance],
        };

    /// <summary>The same problem with information arcs into a decision, from variables that do not depend on it or a later one.</summary>
    public InfluenceDiagram Observing(int decision, params IEnumerable<DiscreteVariable> seen) =>
        this with
        {
            Decisions =
            [
                .. Decisions.Select(
                    (old, i) => i == decision ? old with { Observes = [.. old.Observes.Union(seen)] } : old
                ),
            ],
        };

    /// <summary>The same problem without the information arcs from some variables.</summary>
    public InfluenceDiagram Ignoring(IEnumerable<DiscreteVariable> unseen) =>
        this with
        {
            Decisions = [.. Decisions.Select(old => old with { Observes = [.. old.Observes.Except(unseen)] })],
        };

    /// <summary>Some variables and all that they depend on, each after its parents.</summary>
    internal static List<DiscreteVariable> Ancestry(
        IEnumerable<DiscreteVariable> variables,
        Func<DiscreteVariable, IEnumerable<DiscreteVariable>> parentsOf
    )
    {
        (List<DiscreteVariable> order, HashSet<DiscreteVariable> seen) = ([], []);
        Visit(variables);
        return order;

        void Visit(IEnumerable<DiscreteVariable> some)
        {
            foreach (DiscreteVariable variable in some.Where(seen.Add))
            {
                Visit(parentsOf(variable));
                order.Add(variable);
            }
        }
    }

    /// <summary>The ancestry through chance variables alone: it ends at decisions.</summary>
    internal List<DiscreteVariable> Causes(params IEnumerable<DiscreteVariable> variables) =>
        Ancestry(variables, variable => ChanceOf(variable)?.Parents ?? []);
}
