using CouplingEngine.Numerics.Decisions;
using FormulaEvaluator = System.Func<CouplingEngine.Studies.Decide.Formula, int[], double>;

namespace CouplingEngine.Studies.Decide;

/// <summary>
/// Works out the tables, formulas and runs of a <see cref="NodeGraph"/>, and so makes an influence diagram of numbers.
/// A value node becomes a table over the decisions and chance nodes behind it, which are its scope. While a config is
/// only checked, what needs a run stays unknown.
/// </summary>
internal sealed class Tabulation
{
    private readonly NodeGraph _graph;
    private readonly ModelRuns _runs;
    private readonly DiagramVariation _variation;

    /// <summary>For each node so far, the numbers that a formula reads from it.</summary>
    private readonly Dictionary<Node, Factor> _values = [];

    /// <summary>The value nodes that depend on runs that were not made. Zeros stand in for their numbers.</summary>
    private readonly HashSet<Node> _unknown = [];

    private readonly List<Chance> _chances = [];

    /// <summary>The distributions of the chance nodes that the variation puts at their means.</summary>
    private readonly List<Chance> _chancesAtMean = [];

    /// <summary>
    /// Infinite losses on the sequences of options that are ruled out whatever happens. Those need no rows and no runs.
    /// </summary>
    private readonly List<Factor> _sequencePenalties = [];

    private Tabulation(NodeGraph graph, ModelRuns runs, DiagramVariation variation)
    {
        _graph = graph;
        _runs = runs;
        _variation = variation;
    }

    public static Task<InfluenceDiagram> TabulateAsync(
        NodeGraph graph,
        ModelRuns runs,
        DiagramVariation? variation = null
    ) => new Tabulation(graph, runs, variation ?? new DiagramVariation()).BuildDiagramAsync();

    private async Task<InfluenceDiagram> BuildDiagramAsync()
    {
        Node[] decisions = [.. _graph.OfKind(NodeKind.Decision)];
        foreach (Node decision in decisions)
        {
            _values[decision] = StateValues(decision);
        }

        // All are tabulated before any is added, since a penalty takes in those that were added before it.
        Factor[] sequencePenalties = [.. _graph.RuledOut.Where(ReadsOnlyDecisions).Select(TabulatePenalty)];
        _sequencePenalties.AddRange(sequencePenalties);

        foreach (Node node in _graph.Nodes)
        {
            if (node.Kind == NodeKind.Run)
            {
                await AddRunResultsAsync(node);
            }
            else if (node.Kind == NodeKind.Chance)
            {
                AddChanceNode(node, node.Table!);
            }
            else if (node.Table is { } table)
            {
                AddValueNode(node, table);
            }
        }

        IEnumerable<Formula> otherRules = _graph.RuledOut.Where(rule => !ReadsOnlyDecisions(rule));
        Factor[] losses =
        [
            .. _graph.Losses.Select(node => _values[node]),
            .. _sequencePenalties,
            .. otherRules.Select(TabulatePenalty),
        ];
        return new InfluenceDiagram([.. decisions.Select(ToDecision)], [.. _chances], losses)
        {
            RiskAversion = _graph.Keys.RiskAversion,
        };
    }

    private static bool ReadsOnlyDecisions(Formula rule) => rule.Inputs.All(input => input.Kind == NodeKind.Decision);

    private static Decision ToDecision(Node node)
    {
        IEnumerable<Node> observed = node.Parents.Where(parent => parent.Kind != NodeKind.Decision);
        return new Decision(node.Variable!, [.. observed.Select(parent => parent.Variable!)]);
    }

    private static Factor StateValues(Node node) =>
        Factor.Tabulate(node.Name, [node.Variable!], states => node.ValueOfState(states[0]));

    private void AddValueNode(Node node, NodeTable table)
    {
        DiscreteVariable[] scope = ScopeOf(node.Name, table.Axes, table.Inputs, NodeTable.MaxRows);
        Factor values = TabulateEntries(node, table, scope, whereRuledOut: 1);
        if (_unknown.Overlaps(table.Inputs))
        {
            _unknown.Add(node);
        }

        _values[node] = AtMeans(values);
    }

    private void AddChanceNode(Node node, NodeTable table)
    {
        DiscreteVariable variable = node.Variable!;
        DiscreteVariable[] scope = ScopeOf(node.Name, table.Axes, table.Inputs, NodeTable.MaxRows);
        double evenOdds = 1.0 / variable.StateCount;
        Factor probabilities = TabulateEntries(node, table, MoveLast(scope, variable), whereRuledOut: evenOdds);
        if (!_unknown.Overlaps(table.Inputs))
        {
            NormalizeRows(probabilities, node, table);
        }

        Factor averaged = AtMeans(probabilities);
        DiscreteVariable[] parentsFirst = MoveLast(averaged.Scope, variable);
        _chances.Add(new Chance(Factor.Tabulate(node.Name, parentsFirst, averaged.LookupOver(parentsFirst))));
        if (_variation.AtMean.Contains(node))
        {
            _chancesAtMean.Add(new Chance(probabilities));
        }

        // Names have no mean.
        _values[node] = node.HasNamedStates ? StateValues(node) : AtMeans(StateValues(node));
    }

    private static DiscreteVariable[] MoveLast(DiscreteVariable[] scope, DiscreteVariable variable) =>
        [.. scope.Except([variable]), variable];

    /// <param name="whereRuledOut">What stands in for an entry that no policy may reach.</param>
    private Factor TabulateEntries(Node node, NodeTable table, DiscreteVariable[] scope, double whereRuledOut)
    {
        int[] axisPositions = Array.ConvertAll(table.Axes, axis => Array.IndexOf(scope, axis));
        Predicate<int[]> isRuledOut = RuledOutTest(scope);
        FormulaEvaluator evaluate = EvaluatorFor(node.Name, scope, table.Inputs);
        return Factor.Tabulate(node.Name, scope, states => isRuledOut(states) ? whereRuledOut : EntryAt(states));

        double EntryAt(int[] states)
        {
            int[] axisStates = Array.ConvertAll(axisPositions, position => states[position]);
            return evaluate(table.RequireEntry(axisStates), states);
        }
    }

    private static void NormalizeRows(Factor probabilities, Node node, NodeTable table)
    {
        DiscreteVariable[] parents = probabilities.Scope[..^1];
        int stateCount = node.Variable!.StateCount;
        foreach (var (row, states) in DiscreteVariable.StateCombinations(parents).Index())
        {
            Span<double> distribution = probabilities.Values.AsSpan(row * stateCount, stateCount);
            Probabilities.Normalize(distribution, fault => RowError(states, fault));
        }

        InputException RowError(int[] states, string fault) =>
            table.Config.Error($"the probabilities of '{node.Name}'{StateText.WhereClause(parents, states)} {fault}");
    }

    /// <summary>Makes the runs of a run node, and tabulates the value nodes that take their results.</summary>
    private async Task AddRunResultsAsync(Node run)
    {
        Node[] resultNodes = [.. _graph.Nodes.Where(node => node.Keys.From == run.Name)];
        DiscreteVariable[] scope = ScopeOf(run.Name, axes: [], run.Parents, ModelRuns.MaxRunsPerNode);
        List<ModelRunRequest?> requests = RequestsOf(run, resultNodes, scope);
        IEnumerable<ModelRunRequest> needed = resultNodes.Length == 0 ? [] : requests.OfType<ModelRunRequest>();
        await _runs.RunAsync(run, needed);

        double[]?[] replies = [.. requests.Select(request => request is null ? null : _runs.ReplyTo(request))];
        if (replies.All(reply => reply is null))
        {
            _unknown.UnionWith(resultNodes);
        }

        foreach (var (index, node) in resultNodes.Index())
        {
            double[] values = Array.ConvertAll(replies, reply => reply?[index] ?? 0);
            _values[node] = AtMeans(new Factor(scope, values));
        }
    }

    /// <summary>
    /// The request for each row of a scope; null where the row is ruled out or the settings are unknown.
    /// </summary>
    private List<ModelRunRequest?> RequestsOf(Node run, Node[] resultNodes, DiscreteVariable[] scope)
    {
        Predicate<int[]> isRuledOut = RuledOutTest(scope);
        FormulaEvaluator evaluate = EvaluatorFor(run.Name, scope, run.Parents);
        bool hasUnknownInput = _unknown.Overlaps(run.Parents);
        IEnumerable<ConfigNode> results = resultNodes.Select(node => node.Config["result"]!);
        string resultsJson = ConfigNode.Of(results, run.Config.Origin).ToString();

        List<ModelRunRequest?> requests = [];
        foreach (int[] states in DiscreteVariable.StateCombinations(scope))
        {
            bool isSkipped = isRuledOut(states) || hasUnknownInput;
            requests.Add(isSkipped ? null : new ModelRunRequest(ChangesAsJson(run, states, evaluate), resultsJson));
        }

        return requests;
    }

    private string ChangesAsJson(Node run, int[] states, FormulaEvaluator evaluate)
    {
        Origin origin = run.Config.Origin;
        List<KeyValuePair<string, ConfigNode>> changes = [];
        if (run.Keys.Study is { } study)
        {
            changes.Add(KeyValuePair.Create("study", study));
        }

        foreach (var (path, setting) in run.Settings)
        {
            double value = evaluate(setting, states);
            changes.Add(KeyValuePair.Create(path, ToConfigValue(setting, value, origin)));
        }

        return ConfigNode.Of(changes, origin).ToString();
    }

    /// <summary>A setting that is just a node with named states passes on the name.</summary>
    private ConfigNode ToConfigValue(Formula setting, double value, Origin origin)
    {
        if (_graph.Find(setting.Config.Text) is { HasNamedStates: true } source)
        {
            return ConfigNode.Of(source.Variable!.States[(int)value], origin);
        }

        return ConfigNode.Of(value, origin);
    }

    /// <summary>A loss that is infinite where a rule of <c>ruled_out</c> applies, and otherwise 0.</summary>
    private Factor TabulatePenalty(Formula rule)
    {
        const string Name = "ruled_out";
        DiscreteVariable[] scope = ScopeOf(Name, axes: [], rule.Inputs, NodeTable.MaxRows);
        Predicate<int[]> isRuledOut = RuledOutTest(scope);
        FormulaEvaluator evaluate = EvaluatorFor(Name, scope, rule.Inputs);
        return Factor.Tabulate(Name, scope, states =>
            isRuledOut(states) || evaluate(rule, states) != 0 ? double.PositiveInfinity : 0
        );
    }

    /// <summary>The axes of a table, and the variables that its inputs depend on.</summary>
    private DiscreteVariable[] ScopeOf(string name, DiscreteVariable[] axes, Node[] inputs, int maxRows)
    {
        DiscreteVariable[] scope = [.. axes.Union(inputs.SelectMany(input => _values[input].Scope))];
        TooLargeException.CheckTableSize(name, scope, maxRows);
        return scope;
    }

    /// <summary>A function that computes a formula at the states of a scope.</summary>
    /// <param name="name">The node to name in an error.</param>
    /// <param name="inputs">All the nodes that the formulas may read.</param>
    private FormulaEvaluator EvaluatorFor(string name, DiscreteVariable[] scope, Node[] inputs)
    {
        if (_unknown.Overlaps(inputs))
        {
            return (_, _) => 0;
        }

        var lookups = inputs.ToDictionary(input => input, input => _values[input].LookupOver(scope));
        return Evaluate;

        double Evaluate(Formula formula, int[] states)
        {
            if (ReferenceEquals(formula, _variation.ReplacedEntry))
            {
                return _variation.Replacement;
            }

            double[] arguments = Array.ConvertAll(formula.Inputs, input => lookups[input](states));
            double value = formula.Compute(arguments);
            if (!double.IsFinite(value))
            {
                throw formula.Config.Error(
                    $"a formula of '{name}' gives {value}{StateText.WhereClause(scope, states)}. "
                        + "Guard it with if(test, then, otherwise)."
                );
            }

            return value;
        }
    }

    /// <summary>A test of whether the states of a scope include a sequence of options that is ruled out.</summary>
    private Predicate<int[]> RuledOutTest(DiscreteVariable[] scope)
    {
        IEnumerable<Factor> applicable = _sequencePenalties.Where(penalty => penalty.Scope.All(scope.Contains));
        Func<int[], double>[] penalties = [.. applicable.Select(penalty => penalty.LookupOver(scope))];
        return states => Array.Exists(penalties, penalty => penalty(states) > 0);
    }

    /// <summary>Averages a table over the chance nodes that the variation puts at their means.</summary>
    private Factor AtMeans(Factor table)
    {
        // The latest goes first, since averaging over a node brings in its parents.
        foreach (Chance chance in Enumerable.Reverse(_chancesAtMean))
        {
            if (table.Scope.Contains(chance.Variable))
            {
                table = table.AverageOver(chance);
            }
        }

        return table;
    }
}
