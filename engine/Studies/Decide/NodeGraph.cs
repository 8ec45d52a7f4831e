namespace CouplingEngine.Studies.Decide;

/// <summary>The nodes of a config, linked and free of cycles, with what to minimize and what is ruled out.</summary>
internal sealed class NodeGraph
{
    private const int MostNodes = 1000;

    private readonly Dictionary<string, Node> _byName;
    private readonly List<Node> _ordered = [];

    /// <param name="nodes">Those of <paramref name="keys"/>, or a variation of them.</param>
    public NodeGraph(DecideKeys keys, ConfigNode nodes)
    {
        (Keys, _byName) = (
            keys,
            nodes.Members.ToDictionary(member => member.Key, member => new Node(member.Key, member.Value))
        );
        if (_byName.Count > MostNodes || _byName.Values.All(node => node.Kind != NodeKind.Decision))
        {
            throw nodes.Error(
                $"a diagram needs at least one node of the kind 'decision', and may have at most {MostNodes} nodes."
            );
        }

        _byName.Values.ToList().ForEach(Link);
        _byName.Values.ToList().ForEach(node => Order(node, []));
        Losses = Require(keys.NodeOf("minimize"), NodeKind.Value) is [_, ..] losses
            ? losses
            : throw keys.Error("minimize", "the list is empty. Name the value nodes whose sum is the loss.");
        RuledOut = Array.ConvertAll(keys.RuledOut, rule =>
            rule.IsText ? FormulaCompiler.Compile(rule, "ruled_out", this) : Formula.Matching(rule, this)
        );
    }

    public DecideKeys Keys { get; }

    /// <summary>Each after its parents, and otherwise as written. Decisions are taken in this order.</summary>
    public IReadOnlyList<Node> Nodes => _ordered;

    public IEnumerable<string> Names => _byName.Keys;

    public Node[] Losses { get; }

    /// <summary>Each is other than 0 where it rules out.</summary>
    public Formula[] RuledOut { get; }

    public IEnumerable<Node> OfKind(NodeKind kind) => _ordered.Where(node => node.Kind == kind);

    public Node? Find(string name) => _byName.GetValueOrDefault(name);

    public Node Require(string name, ConfigNode errorLocation, params NodeKind[] kinds) =>
        Find(name) switch
        {
            null => throw errorLocation.Error(
                $"there is no node '{name}'. {Suggestion.For(name, _byName.Values.Where(node => kinds.Contains(node.Kind)).Select(node => node.Name))}"
            ),
            var node when kinds.Contains(node.Kind) => node,
            var node => throw errorLocation.Error(
                $"'{name}' is a {NodeKeys.WordFor(node.Kind)} node, but a {string.Join(" or ", kinds.Select(NodeKeys.WordFor))} node is needed."
            ),
        };

    /// <param name="names">A list, or null for none.</param>
    public Node[] Require(ConfigNode? names, params NodeKind[] kinds)
    {
        Node[] nodes = [.. names?.Items.Select(name => Require(name.Text, name, kinds)) ?? []];
        return nodes.CountBy(node => node.Name).FirstOrDefault(count => count.Value > 1).Key is { } twice
            ? throw names!.Error($"'{twice}' is listed twice. Remove one.")
            : nodes;
    }

    private void Link(Node node)
    {
        ConfigNode written = node.Written;
        Node[] given = Require(written["given"] ?? written["knows"], NodeKind.Decision, NodeKind.Chance);
        if (
            !given.Contains(node)
            && (written["probabilities"] ?? written["table"] ?? written["formula"] ?? written["value"]) is { } entries
        )
        {
            node.Table = new NodeTable(node, node.Kind == NodeKind.Chance ? [.. given, node] : given, entries, this);
        }

        node.Settings = written["set"]
            ?.Members.ToDictionary(setting => setting.Key, setting => SettingOf(node, setting.Value))
            ?? [];
        Node[] run = written["from"] is { } from ? [Require(from.Text, from, NodeKind.Run)] : [];
        node.Parents =
        [
            .. given
                .Concat(run)
                .Concat(node.Table?.Inputs ?? [])
                .Concat(node.Settings.Values.SelectMany(setting => setting.Inputs))
                .Distinct(),
        ];
    }

    /// <summary>A node alone passes its state as it is, which may be a name.</summary>
    private Formula SettingOf(Node run, ConfigNode text) =>
        Find(text.Text) is { Kind: not NodeKind.Run } source
            ? new Formula(text, [source], inputs => inputs[0])
            : FormulaCompiler.Compile(text, run.Name, this);

    private void Order(Node node, List<Node> path)
    {
        if (path.Contains(node))
        {
            IEnumerable<string> cycle = path.SkipWhile(earlier => earlier != node)
                .Append(node)
                .Reverse()
                .Select(member => member.Name);
            throw node.Written.Error(
                $"'{node.Name}' depends on itself, in the cycle {string.Join(" -> ", cycle)}. Remove an arc. To see what depends on a decision before taking it, use 'information'."
            );
        }

        if (!_ordered.Contains(node))
        {
            Array.ForEach(node.Parents, parent => Order(parent, [.. path, node]));
            _ordered.Add(node);
        }
    }
}
