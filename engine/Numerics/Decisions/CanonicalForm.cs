namespace CouplingEngine.Numerics.Decisions;

/// <summary>What a chance variable would be if some decisions were taken in one way.</summary>
/// <param name="AssumedOptions">The option that is assumed for each of those decisions.</param>
internal sealed record Counterfactual(DiscreteVariable Variable, IReadOnlyDictionary<DiscreteVariable, int> AssumedOptions);

/// <summary>
/// Rewrites a diagram in Howard's (1990) canonical form. A variable that depends on a decision cannot be observed
/// before it. So it gets a copy for each option, "its state if this option were taken", and itself only picks the copy
/// of the option that is taken. The copies are independent, given the causes that the decision does not affect.
/// </summary>
internal sealed class CanonicalForm(InfluenceDiagram diagram)
{
    /// <summary>The size check counts no more copies than this, which is already far beyond what fits.</summary>
    private const int MaxCopiesCounted = 64;

    private readonly Dictionary<(DiscreteVariable Chance, int Stage), Counterfactual[]> _counterfactuals = [];

    /// <summary>The problem as rewritten so far. Its best policy and loss are those of the original.</summary>
    public InfluenceDiagram Diagram { get; private set; } = diagram;

    /// <summary>
    /// The variables that determine <paramref name="chance"/> and can be observed before a decision: the variable
    /// itself or, if that decision or a later one affects it, its copies. Making copies changes <see cref="Diagram"/>.
    /// </summary>
    /// <param name="stage">The index of the decision.</param>
    public Counterfactual[] MakeObservableBefore(int stage, DiscreteVariable chance)
    {
        if (_counterfactuals.TryGetValue((chance, stage), out Counterfactual[]? known))
        {
            return known;
        }

        IEnumerable<DiscreteVariable> notYetDecided = Diagram.Decisions[stage..].Select(decision => decision.Variable);
        DiscreteVariable[] openDecisions = [.. notYetDecided.Intersect(Diagram.WithCauses(chance))];
        Counterfactual[] counterfactuals =
            openDecisions.Length == 0
                ? [new Counterfactual(chance, AssumedOptions: new Dictionary<DiscreteVariable, int>())]
                : SplitIntoCopies(stage, Diagram.ChanceOf(chance)!, openDecisions);

        _counterfactuals[(chance, stage)] = counterfactuals;
        return counterfactuals;
    }

    /// <summary>Refuses, before any copy is made, a variable whose <see cref="SelectionTable"/> cannot fit.</summary>
    private static void CheckSize(DiscreteVariable original, DiscreteVariable[] openDecisions)
    {
        int copyCount = (int)Math.Min(DiscreteVariable.CountCombinations(openDecisions), MaxCopiesCounted);
        IEnumerable<DiscreteVariable> copiesAndOriginal = Enumerable.Repeat(original, copyCount + 1);
        TooLargeException.CheckTableSize(original.Name, [.. openDecisions, .. copiesAndOriginal]);
    }

    /// <summary>The probabilities that make a variable equal to its copy for the options that are taken.</summary>
    private static Factor SelectionTable(
        DiscreteVariable original,
        DiscreteVariable[] openDecisions,
        Counterfactual[] copies
    )
    {
        double[] copyIndices = [.. Enumerable.Range(0, copies.Length).Select(index => (double)index)];
        Func<int[], double> indexOfCopyTaken = new Factor(openDecisions, copyIndices).LookupOver(openDecisions);

        DiscreteVariable[] scope = [.. openDecisions, .. copies.Select(copy => copy.Variable), original];
        return Factor.Tabulate(original.Name, scope, Probability);

        double Probability(int[] states)
        {
            int stateOfCopyTaken = states[openDecisions.Length + (int)indexOfCopyTaken(states)];
            int stateOfOriginal = states[^1];
            return stateOfCopyTaken == stateOfOriginal ? 1 : 0;
        }
    }

    private Counterfactual[] SplitIntoCopies(int stage, Chance chance, DiscreteVariable[] openDecisions)
    {
        CheckSize(chance.Variable, openDecisions);

        List<Counterfactual> copies = [];
        foreach (int[] options in DiscreteVariable.StateCombinations(openDecisions))
        {
            Dictionary<DiscreteVariable, int> assumed = openDecisions.Zip(options).ToDictionary();
            copies.Add(AddCopy(stage, chance, assumed));
        }

        Define(SelectionTable(chance.Variable, openDecisions, [.. copies]));
        return [.. copies];
    }

    /// <param name="assumed">The option of each open decision.</param>
    private Counterfactual AddCopy(int stage, Chance chance, Dictionary<DiscreteVariable, int> assumed)
    {
        string optionNames = string.Join(" and ", assumed.Select(option => option.Key.States[option.Value]));
        var copy = new DiscreteVariable($"{chance.Variable} if {optionNames}", chance.Variable.States);

        DiscreteVariable[] otherParents = [.. chance.Parents.Except(assumed.Keys)];
        DiscreteVariable[] originalScope = [.. otherParents, chance.Variable, .. assumed.Keys];
        Func<int[], double> probability = chance.Probabilities.LookupOver(originalScope);

        DiscreteVariable[] parentsOfCopy = Array.ConvertAll(otherParents, parent => CopyUnder(assumed, stage, parent));
        Define(Factor.Tabulate(copy.Name, [.. parentsOfCopy, copy], states => probability([.. states, .. assumed.Values])));
        return new Counterfactual(copy, assumed);
    }

    /// <summary>What stands for a variable under the assumed options: one of its copies, or itself.</summary>
    private DiscreteVariable CopyUnder(Dictionary<DiscreteVariable, int> assumed, int stage, DiscreteVariable variable)
    {
        return MakeObservableBefore(stage, variable).Single(AgreesWithAssumed).Variable;

        bool AgreesWithAssumed(Counterfactual copy) => copy.AssumedOptions.All(option => assumed[option.Key] == option.Value);
    }

    /// <summary>Adds or redefines the chance variable that comes last in the scope of a table.</summary>
    private void Define(Factor probabilities) => Diagram = Diagram.With(new Chance(probabilities));
}
