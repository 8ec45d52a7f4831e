namespace CouplingEngine.Numerics.Decisions;

/// <summary>What a chance variable would be if some decisions were taken in one way.</summary>
/// <param name="If">The option of each of those decisions.</param>
internal sealed record Counterfactual(DiscreteVariable Variable, IReadOnlyDictionary<DiscreteVariable, int> If);

/// <summary>
/// Howard's (1990) canonical form. A variable that depends on a decision cannot be seen before it. So it gets a copy for each option,
/// "its state if this option were taken", and itself only picks the copy of the option that is taken. The copies are independent,
/// given the causes that the decision does not affect.
/// </summary>
internal sealed class CanonicalForm(InfluenceDiagram diagram)
{
    private readonly Dictionary<(DiscreteVariable, int Stage), Counterfactual[]> _copies = [];

    /// <summary>The problem as rewritten so far. Its best policy and loss are those of the original.</summary>
    public InfluenceDiagram Diagram { get; private set; } = diagram;

    /// <summary>The variables that settle <paramref name="chance"/> and can be seen before the decision of a number: itself, or its copies.</summary>
    public Counterfactual[] Before(int stage, DiscreteVariable chance)
    {
        if (!_copies.TryGetValue((chance, stage), out Counterfactual[]? copies))
        {
            DiscreteVariable[] open =
            [
                .. Diagram.Decisions[stage..].Select(decision => decision.Variable).Intersect(Diagram.Causes(chance)),
            ];
            _copies[(chance, stage)] = copies =
                open.Length == 0
                    ? [new Counterfactual(chance, new Dictionary<DiscreteVariable, int>())]
                    : Split(stage, Diagram.ChanceOf(chance)!, open);
        }

        return copies;
    }

    private Counterfactual[] Split(int stage, Chance chance, DiscreteVariable[] open)
    {
        DiscreteVariable original = chance.Variable;
        TooLargeException.Check(
            original.Name,
            [.. open, .. Enumerable.Repeat(original, (int)Math.Min(DiscreteVariable.Combinations(open), 64) + 1)]
        );
        Counterfactual[] copies =
        [
            .. DiscreteVariable.Rows(open).Select(options => Copy(stage, chance, open.Zip(options).ToDictionary())),
        ];
        Func<int[], double> taken = new Factor(
            open,
            [.. Enumerable.Range(0, copies.Length).Select(copy => (double)copy)]
        ).Within(open);
        Redefine(
            Factor.Of(original.Name, [.. open, .. copies.Select(copy => copy.Variable), original], states =>
                states[open.Length + (int)taken(states)] == states[^1] ? 1 : 0
            )
        );
        return copies;
    }

    private Counterfactual Copy(int stage, Chance chance, Dictionary<DiscreteVariable, int> options)
    {
        var copy = new DiscreteVariable(
            $"{chance.Variable} if {string.Join(" and ", options.Select(option => option.Key.States[option.Value]))}",
            chance.Variable.States
        );
        DiscreteVariable[] free = [.. chance.Parents.Except(options.Keys)];
        Func<int[], double> probability = chance.Probabilities.Within([.. free, chance.Variable, .. options.Keys]);
        DiscreteVariable[] parents = Array.ConvertAll(free, parent =>
            Before(stage, parent).Single(same => same.If.All(option => options[option.Key] == option.Value)).Variable
        );
        Redefine(Factor.Of(copy.Name, [.. parents, copy], states => probability([.. states, .. options.Values])));
        return new Counterfactual(copy, options);
    }

    private void Redefine(Factor probabilities) => Diagram = Diagram.With(new Chance(probabilities));
}
