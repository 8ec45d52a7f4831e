namespace CouplingEngine.Studies.Decide;

/// <summary>The nodes of a config, linked and free of cycles, with what to minimize and what is ruled out.</summary>
internal sealed class NodeGraph
{
    private const int MaxNodes = 1000;

    private readonly Dictionary<string, Node> _byName;
    private readonly List<Node> _ordered = [];

    /// <param name="nodes">Those of <paramref name="keys"/>, or a variation of them.</param>
    public NodeGraph(DecideKeys keys, ConfigNode nodes)
    {
        Keys = keys;
        _byName = nodes.Members.ToDictionary(member => member.Key, member => new Node(member.Key, member.Value));
        bool hasDecision = _byName.Values.Any(node => node.Kind == NodeKind.Decision);
        if (!hasDecision || _byName.Count > MaxNodes)
        {
            throw nodes.Error(
                $"a diagram needs at least one node of the kind 'decision', and may have at most {MaxNodes} nodes."
            );
        }

        foreach (Node node in _byName.Values)
        {
            Link(node);
        }

        foreach (Node node in _byName.Values)
        {
            AddAfterParents(node, descendants: []);
        }

        Losses = RequireAll(keys.NodeOf("minimize"), NodeKind.Value);
        if (Losses.Length == 0)
        {
            throw keys.Error("minimize", "the list is empty. Name the value nodes whose sum is the loss.");
        }

        RuledOut = Array.ConvertAll(keys.RuledOut, CompileRuledOut);
    }

    public DecideKeys Keys { get; }

    /// <summary>Each after its parents, and otherwise as written. Decisions are taken in this order.</summary>
    public IReadOnlyList<Node> Nodes => _ordered;

    public IEnumerable<string> Names => _byName.Keys;

    /// <summary>The value nodes whose sum is minimized.</summary>
    public Node[] Losses { get; }

    /// <summary>Formulas that rule out the states at which they are not 0.</summary>
    public Formula[] RuledOut { get; }

    public IEnumerable<Node> OfKind(NodeKind kind) => _ordered.Where(node => node.Kind == kind);

    public Node? Find(string name) => _byName.GetValueOrDefault(name);

    /// <summary>The node of a name. It is an error if there is none, or if it is of none of the kinds.</summary>
    public Node Require(string name, ConfigNode errorLocation, params NodeKind[] kinds)
    {
        Node? node = Find(name);
        if (node is null)
        {
            IEnumerable<string> candidates = Names.Where(candidate => kinds.Contains(_byName[candidate].Kind));
            throw errorLocation.Error($"there is no node '{name}'. {Suggestion.For(name, candidates)}");
        }

        if (!kinds.Contains(node.Kind))
        {
            string found = NodeKeys.WordFor(node.Kind);
            string needed = string.Join(" or ", kinds.Select(NodeKeys.WordFor));
            throw errorLocation.Error($"'{name}' is a {found} node, but a {needed} node is needed.");
        }

        return node;
    }

    /// <summary>The nodes of a list of names, in which none may come twice.</summary>
    /// <param name="names">Null stands for an empty list.</param>
    public Node[] RequireAll(ConfigNode? names, params NodeKind[] kinds)
    {
        if (names is null)
        {
            return [];
        }

        Node[] nodes = [.. names.Items.Select(name => Require(name.Text, errorLocation: name, kinds))];
        if (nodes.GroupBy(node => node.Name).FirstOrDefault(group => group.Count() > 1) is { } repeated)
        {
            throw names.Error($"'{repeated.Key}' is listed twice. Remove one.");
        }

        return nodes;
    }

    /// <summary>Reads the table and the formulas of a node, and so finds its parents.</summary>
    private void Link(Node node)
    {
        ConfigNode config = node.Config;
        Node[] given = RequireAll(config["given"] ?? config["knows"], NodeKind.Decision, NodeKind.Chance);
        ConfigNode? entries = config["probabilities"] ?? config["table"] ?? config["formula"] ?? config["value"];

        // A node that is given itself gets no table: it is refused as a cycle when the nodes are ordered.
        if (entries is not null && !given.Contains(node))
        {
            Node[] axes = node.Kind == NodeKind.Chance ? [.. given, node] : given;
            node.Table = new NodeTable(node, axes, entries, this);
        }

        foreach (var (path, formula) in config["set"]?.Members ?? [])
        {
            node.Settings.Add(path, CompileSetting(node, formula));
        }

        List<Node> parents = [.. given];
        if (config["from"] is { } run)
        {
            parents.Add(Require(run.Text, errorLocation: run, NodeKind.Run));
        }

        parents.AddRange(node.Table?.Inputs ?? []);
        parents.AddRange(node.Settings.Values.SelectMany(setting => setting.Inputs));
        node.Parents = [.. parents.Distinct()];
    }

    private Formula CompileSetting(Node run, ConfigNode formula)
    {
        // A formula that is just a node passes on its state, which may be a name.
        if (Find(formula.Text) is { Kind: not NodeKind.Run } source)
        {
            return new Formula(formula, [source], inputs => inputs[0]);
        }

        return FormulaCompiler.Compile(formula, run.Name, this);
    }

    private Formula CompileRuledOut(ConfigNode rule) =>
        rule.IsText ? FormulaCompiler.Compile(rule, "ruled_out", this) : Formula.Matching(rule, this);

    /// <summary>A topological sort, depth first.</summary>
    /// <param name="descendants">The chain of nodes that led here, each a child of the next.</param>
    private void AddAfterParents(Node node, List<Node> descendants)
    {
        if (descendants.Contains(node))
        {
            throw CycleError(node, descendants);
        }

        if (_ordered.Contains(node))
        {
            return;
        }

        foreach (Node parent in node.Parents)
        {
            AddAfterParents(parent, [.. descendants, node]);
        }

        _ordered.Add(node);
    }

    private static InputException CycleError(Node node, List<Node> descendants)
    {
        List<Node> cycle = [.. descendants.SkipWhile(descendant => descendant != node), node];
        cycle.Reverse();
        string arcs = string.Join(" -> ", cycle.Select(member => member.Name));
        return node.Config.Error(
            $"'{node.Name}' depends on itself, in the cycle {arcs}. Remove an arc. "
                + "To see what depends on a decision before taking it, use 'information'."
        );
    }
}
