namespace CouplingEngine.Numerics.Decisions;

/// <summary>States of some variables that can occur together, with the losses that go with them.</summary>
internal sealed record Branch(int[] States, Lottery Lottery);

/// <summary>A situation that a policy can meet at a decision, and what it chooses there.</summary>
/// <param name="States">The states of the scope of the decision's table in <see cref="Policy.Choices"/>.</param>
internal sealed record Situation(int[] States, int Option, double Probability);

/// <summary>
/// The losses and situations that follow from a feasible policy. One pass goes forward through the diagram and splits
/// the branches of the decision tree by each variable in turn. It forgets a variable once nothing later reads it, so
/// that branches merge again.
/// </summary>
internal sealed class PolicyEvaluation
{
    /// <summary>The number of distinct losses that a risk profile keeps.</summary>
    public const int FineResolution = 4096;

    /// <summary>Bounds the memory: the most branches that may be open at once, and the most outcomes in all.</summary>
    private const int MaxBranches = 1 << 20;

    /// <summary>In the key of a branch, stands for a variable that is forgotten or not yet reached.</summary>
    private const char NoState = '\0';

    private readonly Policy _policy;
    private readonly int _resolution;

    /// <summary>The variables in the order of the pass, each after those that it depends on.</summary>
    private readonly DiscreteVariable[] _order;

    private readonly Dictionary<DiscreteVariable, List<Situation>> _situations = [];

    /// <summary>A key has a character for each variable of <see cref="_order"/>: the index of its state.</summary>
    private Dictionary<string, Lottery> _openBranches;

    /// <param name="kept">The variables by which to tell <see cref="Branches"/> apart.</param>
    /// <param name="resolution">The most losses to keep apart in a branch; 1 keeps only means.</param>
    /// <exception cref="TooLargeException">Too many branches are open at once.</exception>
    public PolicyEvaluation(Policy policy, DiscreteVariable[] kept, int resolution = 1)
    {
        _policy = policy;
        _resolution = resolution;
        _order = OrderVariables(kept);

        string rootKey = new(NoState, _order.Length);
        _openBranches = new() { [rootKey] = Lottery.NoLoss() };
        RunForwardPass(kept);
        Branches = [.. _openBranches.Select(branch => new Branch(StatesOf(kept, branch.Key), branch.Value))];
    }

    /// <summary>One for each combination of the kept variables that can occur.</summary>
    public IReadOnlyList<Branch> Branches { get; }

    public IReadOnlyList<Situation> SituationsAt(DiscreteVariable decision) => _situations[decision];

    private static int[] AllStates(string key) => Array.ConvertAll(key.ToCharArray(), state => (int)state);

    private static string KeyOf(int[] states, int[] forgottenPositions)
    {
        char[] key = Array.ConvertAll(states, state => (char)state);
        foreach (int position in forgottenPositions)
        {
            key[position] = NoState;
        }

        return new string(key);
    }

    private int[] StatesOf(DiscreteVariable[] scope, string key) =>
        Array.ConvertAll(scope, variable => (int)key[PositionOf(variable)]);

    private int PositionOf(DiscreteVariable variable) => Array.IndexOf(_order, variable);

    /// <summary>
    /// The table that governs a variable: a decision's choices, or a chance variable's probabilities.
    /// </summary>
    private Factor TableOf(DiscreteVariable variable) =>
        _policy.Choices.GetValueOrDefault(variable) ?? _policy.Diagram.ChanceOf(variable)!.Probabilities;

    private DiscreteVariable[] OrderVariables(DiscreteVariable[] kept)
    {
        IEnumerable<DiscreteVariable> inLosses = _policy.Diagram.Losses.SelectMany(loss => loss.Scope);
        DiscreteVariable[] needed = [.. inLosses, .. _policy.Choices.Keys, .. kept];
        return [.. InfluenceDiagram.InTopologicalOrder(needed, ParentsOf)];
    }

    private IEnumerable<DiscreteVariable> ParentsOf(DiscreteVariable variable) =>
        TableOf(variable).Scope.Except([variable]);

    private void RunForwardPass(DiscreteVariable[] kept)
    {
        // A loss is added as soon as all of its variables have their states.
        ILookup<int, Factor> lossesDue = _policy.Diagram.Losses.ToLookup(PositionOfLastVariable);
        int[] lastReadAt = PositionsOfLastReads(lossesDue, kept);
        for (int position = 0; position < _order.Length; position++)
        {
            DiscreteVariable variable = _order[position];
            if (_policy.Choices.ContainsKey(variable))
            {
                RecordSituations(variable);
            }

            int[] forgotten = [.. Enumerable.Range(0, position + 1).Where(earlier => lastReadAt[earlier] == position)];
            SplitBranches(position, lossesDue[position], forgotten);
            CoarsenBranches();
        }
    }

    private int PositionOfLastVariable(Factor table) => table.Scope.Select(PositionOf).DefaultIfEmpty(0).Max();

    /// <summary>For each variable, the last position at which a table reads it; past the end if it is kept.</summary>
    private int[] PositionsOfLastReads(ILookup<int, Factor> lossesDue, DiscreteVariable[] kept)
    {
        int[] lastReadAt = new int[_order.Length];
        for (int position = 0; position < _order.Length; position++)
        {
            lastReadAt[position] = kept.Contains(_order[position]) ? _order.Length : position;
        }

        for (int position = 0; position < _order.Length; position++)
        {
            Factor[] tables = [.. lossesDue[position], TableOf(_order[position])];
            foreach (DiscreteVariable variable in tables.SelectMany(table => table.Scope))
            {
                int read = PositionOf(variable);
                lastReadAt[read] = Math.Max(lastReadAt[read], position);
            }
        }

        return lastReadAt;
    }

    private void RecordSituations(DiscreteVariable decision)
    {
        Factor choices = TableOf(decision);
        Func<int[], double> chosenOption = choices.LookupOver(choices.Scope);
        List<Situation> situations = [];
        foreach ((string key, Lottery lottery) in _openBranches)
        {
            int[] known = StatesOf(choices.Scope, key);
            situations.Add(new Situation(known, (int)chosenOption(known), lottery.Probability));
        }

        _situations[decision] = situations;
    }

    /// <summary>Splits each branch by the states of one variable, and adds the losses that it completes.</summary>
    /// <param name="forgotten">The positions of the variables that nothing later reads.</param>
    private void SplitBranches(int position, IEnumerable<Factor> lossesDue, int[] forgotten)
    {
        DiscreteVariable variable = _order[position];
        Func<int[], double> probabilityOf = BranchingProbability(position);
        Func<int[], double>[] losses = [.. lossesDue.Select(loss => loss.LookupOver(_order))];

        Dictionary<string, Lottery> children = [];
        foreach ((string key, Lottery parent) in _openBranches)
        {
            int[] states = AllStates(key);
            for (int state = 0; state < variable.StateCount; state++)
            {
                states[position] = state;
                double probability = probabilityOf(states);
                if (probability > 0)
                {
                    double addedLoss = losses.Sum(loss => loss(states));
                    ChildAt(KeyOf(states, forgotten)).Add(parent, probability, addedLoss);
                }
            }

            if (children.Count > MaxBranches)
            {
                throw new TooLargeException(
                    variable.Name,
                    $"following the policy to '{variable}' opens more than {MaxBranches:N0} branches at once."
                );
            }
        }

        _openBranches = children;

        Lottery ChildAt(string key)
        {
            if (!children.TryGetValue(key, out Lottery? child))
            {
                child = new Lottery();
                children[key] = child;
            }

            return child;
        }
    }

    /// <summary>
    /// The probability of the state of the variable at a position, given the earlier states. A decision takes the
    /// policy's option for certain.
    /// </summary>
    private Func<int[], double> BranchingProbability(int position)
    {
        DiscreteVariable variable = _order[position];
        Func<int[], double> lookUp = TableOf(variable).LookupOver(_order);
        if (_policy.Choices.ContainsKey(variable))
        {
            return states => lookUp(states) == states[position] ? 1 : 0;
        }

        return lookUp;
    }

    private void CoarsenBranches()
    {
        foreach (Lottery lottery in _openBranches.Values)
        {
            lottery.Coarsen(bins: Math.Min(_resolution, MaxBranches / _openBranches.Count));
        }
    }
}
