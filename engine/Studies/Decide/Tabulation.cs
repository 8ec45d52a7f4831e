using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>A change to the numbers of a diagram, for a sensitivity analysis.</summary>
internal sealed record DiagramVariation
{
    /// <summary>An entry, and the number to put in its place.</summary>
    public (Formula Entry, double Value)? Moved { get; init; }

    /// <summary>Chance nodes to put at their means. A formula or run gets the mean of a node's numbers, and a table is averaged over its states.</summary>
    public IReadOnlyCollection<Node> AtMean { get; init; } = [];
}

/// <summary>
/// Works out a network's tables, formulas and runs, and so makes a diagram of numbers. A value node becomes a table over the decisions
/// and chance nodes behind it. While a config is only checked, what needs a run stays unknown.
/// </summary>
internal sealed class Tabulation
{
    /// <summary>How far probabilities may sum from 1, as thirds written with seven digits do.</summary>
    private const double Slack = 1e-6;

    private readonly NodeGraph _network;
    private readonly ModelRuns _runs;
    private readonly DiagramVariation _variation;
    private readonly Dictionary<Node, Factor> _readings = [];
    private readonly HashSet<Node> _unknown = [];
    private readonly List<Chance> _chances = [],
        _averaged = [];

    // Sequences of options that are ruled out whatever happens. They need no rows and no runs.
    private readonly List<Factor> _barred = [];

    private Tabulation(NodeGraph network, ModelRuns runs, DiagramVariation variation) =>
        (_network, _runs, _variation) = (network, runs, variation);

    public static Task<InfluenceDiagram> OfAsync(
        NodeGraph network,
        ModelRuns runs,
        DiagramVariation? variation = null
    ) => new Tabulation(network, runs, variation ?? new()).BuildAsync();

    /// <summary>Refuses what is no distribution, and takes the rounding out of what is.</summary>
    public static void Normalize(Span<double> probabilities, Func<string, InputException> error)
    {
        double sum = 0;
        foreach (double probability in probabilities)
        {
            sum += probability >= 0 ? probability : throw error($"include {probability:G8}. Give none below 0.");
        }

        foreach (ref double probability in probabilities)
        {
            probability =
                Math.Abs(sum - 1) <= Slack ? probability / sum : throw error($"sum to {sum:G8}. Make them sum to 1.");
        }
    }

    private static Factor StatesOf(Node node) =>
        Factor.Tabulate(node.Name, [node.Variable!], states => node.Reading(states[0]));

    private static string Where(IEnumerable<DiscreteVariable> scope, int[] states) =>
        NodeTable.Describe(scope, states) is [_, ..] text ? $" where {text}" : "";

    private async Task<InfluenceDiagram> BuildAsync()
    {
        Node[] decisions = [.. _network.OfKind(NodeKind.Decision)];
        Array.ForEach(decisions, decision => _readings[decision] = StatesOf(decision));
        ILookup<bool, Formula> rules = _network.RuledOut.ToLookup(rule => rule.Inputs.All(decisions.Contains));
        _barred.AddRange([.. rules[true].Select(Penalty)]);
        foreach (Node node in _network.Nodes)
        {
            if (node.Kind == NodeKind.Run)
            {
                await RunAsync(node);
            }
            else if (node.Table is { } table)
            {
                Tabulate(node, table);
            }
        }

        return new InfluenceDiagram(
            [
                .. decisions.Select(node => new Numerics.Decisions.Decision(
                    node.Variable!,
                    [.. node.Parents.Except(decisions).Select(known => known.Variable!)]
                )),
            ],
            [.. _chances],
            [.. _network.Losses.Select(node => _readings[node]), .. _barred, .. rules[false].Select(Penalty)]
        )
        {
            RiskAversion = _network.Keys.RiskAversion,
        };
    }

    private void Tabulate(Node node, NodeTable table)
    {
        DiscreteVariable[] own = node.Variable is { } variable ? [variable] : [];
        DiscreteVariable[] scope =
        [
            .. ScopeOf(node.Name, table.Axes, table.Inputs, NodeTable.MostRows).Except(own),
            .. own,
        ];
        int[] places = Array.ConvertAll(table.Axes, axis => Array.IndexOf(scope, axis));
        var (isBarred, evaluate) = (BarredWithin(scope), EvaluatorOf(node.Name, scope, table.Inputs));
        Factor values = Factor.Tabulate(node.Name, scope, states =>
            isBarred(states)
                ? 1 / DiscreteVariable.CountCombinations(own)
                : evaluate(table.Require(Array.ConvertAll(places, place => states[place])), states)
        );
        if (node.Kind == NodeKind.Value)
        {
            _unknown.UnionWith(_unknown.Overlaps(table.Inputs) ? [node] : []);
            _readings[node] = AtMeans(values);
            return;
        }

        foreach (
            var (row, states) in _unknown.Overlaps(table.Inputs)
                ? []
                : DiscreteVariable.StateCombinations(scope[..^1]).Index()
        )
        {
            Normalize(values.Values.AsSpan(row * own[0].StateCount, own[0].StateCount), fault =>
                table.Written.Error($"the probabilities of '{node.Name}'{Where(scope, states)} {fault}")
            );
        }

        Factor means = AtMeans(values);
        DiscreteVariable[] parentsFirst = [.. means.Scope.Except(own), .. own];
        _chances.Add(new Chance(Factor.Tabulate(node.Name, parentsFirst, means.LookupOver(parentsFirst))));
        _averaged.AddRange(_variation.AtMean.Contains(node) ? [new Chance(values)] : []);
        _readings[node] = node.HasNamedStates ? StatesOf(node) : AtMeans(StatesOf(node));
    }

    private async Task RunAsync(Node run)
    {
        Node[] results = [.. _network.Nodes.Where(node => node.Keys.From == run.Name)];
        DiscreteVariable[] scope = ScopeOf(run.Name, [], run.Parents, ModelRuns.MostRuns);
        var (isBarred, evaluate) = (BarredWithin(scope), EvaluatorOf(run.Name, scope, run.Parents));
        Origin origin = run.Written.Origin;
        string wanted = ConfigNode.Of(results.Select(node => node.Written["result"]!), origin).ToString();
        ModelRunRequest?[] requests =
        [
            .. DiscreteVariable
                .StateCombinations(scope)
                .Select(states => isBarred(states) || _unknown.Overlaps(run.Parents) ? null : RequestAt(states)),
        ];
        await _runs.MakeAsync(run, results.Length == 0 ? [] : requests.OfType<ModelRunRequest>());

        double[]?[] replies = Array.ConvertAll(requests, request => request is null ? null : _runs.ReplyTo(request));
        _unknown.UnionWith(replies.All(reply => reply is null) ? results : []);
        foreach (var (place, node) in results.Index())
        {
            _readings[node] = AtMeans(new Factor(scope, Array.ConvertAll(replies, reply => reply?[place] ?? 0)));
        }

        ModelRunRequest RequestAt(int[] states) =>
            new(
                ConfigNode
                    .Of(
                        [
                            .. run.Keys.Study is { } study
                                ? [KeyValuePair.Create("study", study)]
                                : Array.Empty<KeyValuePair<string, ConfigNode>>(),
                            .. run.Settings.Select(setting =>
                                KeyValuePair.Create(
                                    setting.Key,
                                    ValueOf(setting.Value, evaluate(setting.Value, states))
                                )
                            ),
                        ],
                        origin
                    )
                    .ToString(),
                wanted
            );

        ConfigNode ValueOf(Formula setting, double value) =>
            _network.Find(setting.Written.Text) is { HasNamedStates: true } source
                ? ConfigNode.Of(source.Variable!.States[(int)value], origin)
                : ConfigNode.Of(value, origin);
    }

    private Factor Penalty(Formula rule)
    {
        const string Name = "ruled_out";
        DiscreteVariable[] scope = ScopeOf(Name, [], rule.Inputs, NodeTable.MostRows);
        var (isBarred, evaluate) = (BarredWithin(scope), EvaluatorOf(Name, scope, rule.Inputs));
        return Factor.Tabulate(Name, scope, states =>
            isBarred(states) || evaluate(rule, states) != 0 ? double.PositiveInfinity : 0
        );
    }

    private DiscreteVariable[] ScopeOf(string name, DiscreteVariable[] axes, Node[] inputs, int mostRows)
    {
        DiscreteVariable[] scope = [.. axes.Union(inputs.SelectMany(input => _readings[input].Scope))];
        TooLargeException.CheckTableSize(name, scope, mostRows);
        return scope;
    }

    /// <summary>Computes formulas in some of <paramref name="inputs"/> at the states of a scope.</summary>
    private Func<Formula, int[], double> EvaluatorOf(string name, DiscreteVariable[] scope, Node[] inputs)
    {
        var readers = inputs.ToDictionary(input => input, input => _readings[input].LookupOver(scope));
        bool isUnknown = _unknown.Overlaps(inputs);
        return (formula, states) =>
            isUnknown ? 0
            : _variation.Moved is var (entry, moved) && ReferenceEquals(entry, formula) ? moved
            : formula.Compute(Array.ConvertAll(formula.Inputs, input => readers[input](states))) is var value
            && double.IsFinite(value)
                ? value
            : throw formula.Written.Error(
                $"a formula of '{name}' gives {value}{Where(scope, states)}. Guard it with if(test, then, otherwise)."
            );
    }

    private Func<int[], bool> BarredWithin(DiscreteVariable[] scope)
    {
        Func<int[], double>[] penalties =
        [
            .. _barred.Where(penalty => penalty.Scope.All(scope.Contains)).Select(penalty => penalty.LookupOver(scope)),
        ];
        return states => Array.Exists(penalties, penalty => penalty(states) > 0);
    }

    /// <summary>The latest first, since averaging over a node brings in its parents.</summary>
    private Factor AtMeans(Factor table) =>
        _averaged
            .AsEnumerable()
            .Reverse()
            .Aggregate(table, (rest, chance) => rest.Scope.Contains(chance.Variable) ? rest.AverageOver(chance) : rest);
}
