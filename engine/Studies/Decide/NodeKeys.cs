namespace CouplingEngine.Studies.Decide;

/// <summary>What a node of an influence diagram stands for.</summary>
internal enum NodeKind
{
    Decision,
    Chance,
    Value,

    /// <summary>A run of the config's model, from which value nodes take results.</summary>
    Run,
}

/// <summary>One entry of <c>nodes</c>. Which keys it may have depends on its kind.</summary>
internal sealed class NodeKeys : ConfigSection
{
    [Description("decision, chance, value or run.")]
    public required NodeKind Kind { get; init; }

    [Description("A decision's options: names or numbers.")]
    public ConfigNode[]? Options { get; init; }

    [Description(
        "The nodes that become known before a decision. Nothing is forgotten, "
            + "so earlier decisions and what they knew need no mention."
    )]
    public string[] Knows { get; init; } = [];

    [Description("A chance node's states: names or numbers.")]
    public ConfigNode[]? States { get; init; }

    [Description("The decision and chance nodes by whose states 'probabilities' or 'table' is laid out.")]
    public string[] Given { get; init; } = [];

    [Description("A chance node's table: for each combination of 'given', a number or formula for each state.")]
    public ConfigNode? Probabilities { get; init; }

    [Description("""A constant: a number, or { "low", "nominal", "high" }.""")]
    public ConfigNode? Value { get; init; }

    [Description("A formula in other nodes.")]
    public string? Formula { get; init; }

    [Description(
        "A value for each combination of 'given': nested by state, or as rows, "
            + """such as { "file": "x.csv", "as": "table" }."""
    )]
    public ConfigNode? Table { get; init; }

    [Description("In a table of rows, the column of the numbers; by default the node's name, or 'probability'.")]
    public string? Column { get; init; }

    [Description("In a table of rows, the column of each node whose name it does not bear.")]
    public Dictionary<string, string> Columns { get; init; } = [];

    [Description("Gives each plain number a low and a high value, this share below and above it.")]
    [Range(0, double.PositiveInfinity)]
    public double Spread { get; init; }

    [Description("The run node whose result this value is.")]
    public string? From { get; init; }

    [Description("Which number of that run, written like an entry of 'outputs'.")]
    public DerivedOutput? Result { get; init; }

    [Description("For each path of the config that a run changes, a formula in other nodes.")]
    public Dictionary<string, string> Set { get; init; } = [];

    [Description("The study of a run. Without one, the model is simulated.")]
    public ConfigNode? Study { get; init; }

    /// <summary>A kind of node as a config spells it.</summary>
    public static string WordFor(NodeKind kind) => Binder.KeyOf(kind.ToString());

    /// <summary>Refuses keys that belong to another kind of node, and asks for those that this kind needs.</summary>
    public void CheckKeys(string name, ConfigNode config)
    {
        KeySet allowed = AllowedKeys(name, config);
        string node = $"{WordFor(Kind)} node '{name}'";

        ConfigNode misplaced = config.Without(["kind", .. allowed.Required, .. allowed.Optional]);
        if (misplaced.Keys.FirstOrDefault() is { } misplacedKey)
        {
            string message = $"'{misplacedKey}' does not go with '{allowed.Required[0]}' in the {node}. Remove it.";
            throw misplaced[misplacedKey]!.Error(message);
        }

        foreach (string key in allowed.Required)
        {
            config.Require(key, $"The {node} needs it.");
        }
    }

    private KeySet AllowedKeys(string name, ConfigNode config)
    {
        string[] tableLayout = ["given", "column", "columns"];
        return Kind switch
        {
            NodeKind.Decision => new KeySet(Required: ["options"], Optional: ["knows"]),
            NodeKind.Chance => new KeySet(Required: ["states", "probabilities"], Optional: tableLayout),
            NodeKind.Run => new KeySet(Required: ["set"], Optional: ["study"]),

            // A value node takes one of four forms.
            _ when Table is not null => new KeySet(Required: ["table", "given"], Optional: [.. tableLayout, "spread"]),
            _ when From is not null => new KeySet(Required: ["from", "result"], Optional: []),
            _ when Formula is not null => new KeySet(Required: ["formula"], Optional: []),
            _ when Value is not null => new KeySet(Required: ["value"], Optional: ["spread"]),
            _ => throw config.Error(
                $"the value node '{name}' has no values. "
                    + "Give it a 'value', a 'table', a 'formula' or a run to take them 'from'."
            ),
        };
    }

    private sealed record KeySet(string[] Required, string[] Optional);
}
