namespace CouplingEngine.Numerics.Decisions;

/// <summary>States of some variables that can occur together, with the losses that go with them.</summary>
internal sealed record Branch(int[] States, Lottery Lottery);

/// <summary>A situation that a policy can meet at a decision, and what it chooses there.</summary>
/// <param name="States">Over the scope of the decision's <see cref="Policy.Choices"/>.</param>
internal sealed record Situation(int[] States, int Option, double Probability);

/// <summary>
/// What follows from a feasible policy. One pass goes forward through the diagram, and forgets each variable once nothing later reads it,
/// so that branches of the tree merge again.
/// </summary>
internal sealed class PolicyEvaluation
{
    /// <summary>The distinct losses that a risk profile keeps.</summary>
    public const int FineResolution = 4096;

    private const int MostBranches = 1 << 20;

    private readonly Policy _policy;
    private readonly DiscreteVariable[] _order;
    private readonly Dictionary<DiscreteVariable, List<Situation>> _situations = [];

    // A key has a character for each variable: its state, or 0 once it is forgotten.
    private Dictionary<string, Lottery> _branches;

    /// <param name="kept">The variables by which to tell <see cref="Branches"/> apart.</param>
    /// <param name="resolution">The most losses to keep apart; 1 keeps only means.</param>
    /// <exception cref="TooLargeException">Too many branches are open at once.</exception>
    public PolicyEvaluation(Policy policy, DiscreteVariable[] kept, int resolution = 1)
    {
        _policy = policy;
        Factor[] losses = policy.Diagram.Losses;
        _order =
        [
            .. InfluenceDiagram.Ancestry(
                [.. losses.SelectMany(loss => loss.Scope), .. policy.Choices.Keys, .. kept],
                variable => TableOf(variable).Scope.Except([variable])
            ),
        ];
        _branches = new() { [new string('\0', _order.Length)] = Lottery.Nothing };

        ILookup<int, Factor> due = losses.ToLookup(loss => loss.Scope.Select(PlaceOf).DefaultIfEmpty(0).Max());
        int[] lastRead = [.. _order.Select((variable, place) => kept.Contains(variable) ? _order.Length : place)];
        foreach (var (place, variable) in _order.Index())
        {
            foreach (int read in due[place].Append(TableOf(variable)).SelectMany(table => table.Scope).Select(PlaceOf))
            {
                lastRead[read] = Math.Max(lastRead[read], place);
            }
        }

        for (int place = 0; place < _order.Length; place++)
        {
            Advance(
                place,
                [.. due[place].Select(loss => loss.Within(_order))],
                [.. Enumerable.Range(0, place + 1).Where(read => lastRead[read] == place)],
                resolution
            );
        }

        Branches = [.. _branches.Select(branch => new Branch(StatesOf(branch.Key, kept), branch.Value))];
    }

    /// <summary>One for each combination of the kept variables that can occur.</summary>
    public IReadOnlyList<Branch> Branches { get; }

    public IReadOnlyList<Situation> SituationsAt(DiscreteVariable decision) => _situations[decision];

    private Factor TableOf(DiscreteVariable variable) =>
        _policy.Choices.GetValueOrDefault(variable) ?? _policy.Diagram.ChanceOf(variable)!.Probabilities;

    private int PlaceOf(DiscreteVariable variable) => Array.IndexOf(_order, variable);

    private int[] StatesOf(string key, DiscreteVariable[] scope) =>
        Array.ConvertAll(scope, variable => (int)key[PlaceOf(variable)]);

    /// <summary>Splits each branch by the states of one variable, and adds the losses that it settles.</summary>
    private void Advance(int place, Func<int[], double>[] losses, int[] forgotten, int resolution)
    {
        DiscreteVariable variable = _order[place];
        Func<int[], double> table = TableOf(variable).Within(_order);
        bool isDecision = _policy.Choices.ContainsKey(variable);
        (Dictionary<string, Lottery> next, List<Situation> situations) = ([], []);
        foreach (var (key, lottery) in _branches)
        {
            int[] states = Array.ConvertAll(key.ToCharArray(), state => (int)state);
            char[] remembered = key.ToCharArray();
            if (isDecision)
            {
                situations.Add(
                    new Situation(StatesOf(key, TableOf(variable).Scope), (int)table(states), lottery.Probability)
                );
            }

            for (states[place] = 0; states[place] < variable.Count; states[place]++)
            {
                double probability =
                    !isDecision ? table(states)
                    : table(states) == states[place] ? 1
                    : 0;
                if (probability > 0)
                {
                    remembered[place] = (char)states[place];
                    Array.ForEach(forgotten, done => remembered[done] = '\0');
                    string merged = new(remembered);
                    (next.GetValueOrDefault(merged) ?? (next[merged] = new Lottery())).Add(
                        lottery,
                        probability,
                        losses.Sum(loss => loss(states))
                    );
                }
            }

            if (next.Count > MostBranches)
            {
                throw new TooLargeException(
                    variable.Name,
                    $"following the policy to '{variable}' opens more than {MostBranches:N0} branches at once."
                );
            }
        }

        foreach (Lottery lottery in next.Values)
        {
            lottery.Coarsen(Math.Min(resolution, MostBranches / next.Count));
        }

        (_branches, _situations[variable]) = (next, situations);
    }
}
