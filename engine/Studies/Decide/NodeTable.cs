using CouplingEngine.Core.Data;
using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>A number with the values to try for it in a tornado diagram.</summary>
internal sealed record UncertainNumber(string Label, Formula Entry, double Low, double High);

/// <summary>
/// The entries of a node as the config writes them: one for each combination of states of its axes, except where a row
/// is left out.
/// </summary>
internal sealed class NodeTable
{
    /// <summary>About four million.</summary>
    public const int MaxRows = 1 << 22;

    private readonly Node _node;
    private readonly Node[] _axisNodes;
    private readonly NodeGraph _graph;
    private readonly Formula?[] _entries;

    /// <summary>A sentence about the first row with an unknown state, which may be a missing row misspelled.</summary>
    private string? _skippedRowHint;

    /// <param name="axes">The nodes that <paramref name="node"/> is given, and last a chance node itself.</param>
    public NodeTable(Node node, Node[] axes, ConfigNode config, NodeGraph graph)
    {
        _node = node;
        _axisNodes = axes;
        _graph = graph;
        Config = config;
        Axes = Array.ConvertAll(axes, axis => axis.Variable!);
        int rowCount = TooLargeException.CheckTableSize(node.Name, Axes, MaxRows);
        _entries = new Formula?[rowCount];

        if (IsListOfRows(config))
        {
            ReadRows(DataTable.FromRows(config));
        }
        else
        {
            ReadNested(config, states: []);
        }

        Inputs = [.. _entries.SelectMany(entry => entry?.Inputs ?? []).Distinct()];
    }

    public ConfigNode Config { get; }

    public DiscreteVariable[] Axes { get; }

    /// <summary>The nodes that its formulas read.</summary>
    public Node[] Inputs { get; }

    /// <summary>The entries that have a low and a high value.</summary>
    public List<UncertainNumber> UncertainNumbers { get; } = [];

    /// <summary>The entry at a state of each axis. It is an error if its row was left out.</summary>
    public Formula RequireEntry(int[] states)
    {
        if (_entries[RowOf(states)] is { } entry)
        {
            return entry;
        }

        throw Config.Error(
            $"the table of '{_node.Name}' has no row for {StateText.Describe(Axes, states)}. "
                + $"Add it, or list those options in 'ruled_out'.{_skippedRowHint}"
        );
    }

    /// <summary>A list of objects holds rows, unless they are ranges such as { "low", "nominal", "high" }.</summary>
    private static bool IsListOfRows(ConfigNode config)
    {
        if (!config.IsList || config.Items.Count == 0)
        {
            return false;
        }

        ConfigNode first = config.Items[0];
        return first.IsObject && first["nominal"] is null;
    }

    private int RowOf(int[] states)
    {
        int row = 0;
        for (int axis = 0; axis < states.Length; axis++)
        {
            row = row * Axes[axis].StateCount + states[axis];
        }

        return row;
    }

    /// <summary>Reads a table that has a level for each axis: an object by state, or a list in their order.</summary>
    /// <param name="states">The states of the outer levels, which lead to <paramref name="part"/>.</param>
    private void ReadNested(ConfigNode part, int[] states)
    {
        if (states.Length == Axes.Length)
        {
            AddEntry(states, part);
            return;
        }

        Node axis = _axisNodes[states.Length];
        if (part.IsObject)
        {
            foreach (var (name, inner) in part.Members)
            {
                int state = axis.RequireState(name, errorLocation: inner);
                ReadNested(inner, [.. states, state]);
            }

            return;
        }

        int stateCount = axis.Variable!.StateCount;
        if (!part.IsList || part.Items.Count != stateCount)
        {
            string names = string.Join(", ", axis.Variable.States);
            throw part.Error(
                $"the table of '{_node.Name}' needs an entry for each of {names} of '{axis.Name}' here. "
                    + $"Give a list of {stateCount}, or an object by state."
            );
        }

        foreach (var (state, inner) in part.Items.Index())
        {
            if (!inner.IsNull)
            {
                ReadNested(inner, [.. states, state]);
            }
        }
    }

    /// <summary>A file may hold more than the node needs: rows of other states, and rows that repeat a value.</summary>
    private void ReadRows(DataTable table)
    {
        _node.Config["columns"]?.AllowOnly([.. _axisNodes.Select(axis => axis.Name)]);
        string[] stateColumns = Array.ConvertAll(_axisNodes, axis => StateColumn(table, axis));
        string numberColumn = NumberColumn(table);
        foreach (ConfigNode row in table.Rows)
        {
            int[] states = [.. _axisNodes.Zip(stateColumns, (axis, column) => StateInRow(row, axis, column))];
            int unknownAxis = Array.FindIndex(states, state => state < 0);
            if (unknownAxis >= 0)
            {
                _skippedRowHint ??= DescribeSkippedRow(row, _axisNodes[unknownAxis], stateColumns[unknownAxis]);
            }
            else if (row[numberColumn] is { } cell)
            {
                AddRow(states, cell);
            }
        }
    }

    private string StateColumn(DataTable table, Node axis)
    {
        string name = _node.Keys.Columns.GetValueOrDefault(axis.Name, axis.Name);
        return RequireColumn(table, name, key: "columns");
    }

    private string NumberColumn(DataTable table)
    {
        string defaultName = _node.Kind == NodeKind.Chance ? "probability" : _node.Name;
        return RequireColumn(table, _node.Keys.Column ?? defaultName, key: "column");
    }

    /// <param name="key">The key of the node that can name another column.</param>
    private string RequireColumn(DataTable table, string name, string key)
    {
        if (table.FindColumn(name) is { } column)
        {
            return column;
        }

        string suggestion = Suggestion.For(name, table.Columns);
        throw _node.Keys.Error(
            key,
            $"the table of '{_node.Name}' has no column '{name}'. Name the right one in '{key}'. {suggestion}"
        );
    }

    /// <summary>The index of the state that a row gives an axis; -1 if the axis has no such state.</summary>
    private int StateInRow(ConfigNode row, Node axis, string column)
    {
        ConfigNode state = row.Require(column, $"'{_node.Name}' needs it. Fill it in, or remove the row.");
        return axis.IndexOfState(Node.NameOfState(state));
    }

    private static string DescribeSkippedRow(ConfigNode row, Node axis, string column) =>
        $" The row at {row.Origin} was passed over, since {row[column]} is no state of '{axis.Name}'.";

    private void AddRow(int[] states, ConfigNode cell)
    {
        if (!cell.IsNumber)
        {
            throw cell.Expected($"a number for '{_node.Name}'");
        }

        Formula? earlier = _entries[RowOf(states)];
        if (earlier is null)
        {
            AddEntry(states, cell);
        }
        else if (earlier.Config.Number != cell.Number)
        {
            throw cell.Error(
                $"'{_node.Name}' has both {earlier.Config} and {cell.Number} for {StateText.Describe(Axes, states)}. "
                    + "Remove a row, or add to 'given' the node that tells them apart."
            );
        }
    }

    /// <param name="cell">A formula, a number or, in a value node, a range.</param>
    private void AddEntry(int[] states, ConfigNode cell)
    {
        int row = RowOf(states);
        if (cell.IsText)
        {
            _entries[row] = FormulaCompiler.Compile(cell, _node.Name, _graph);
            return;
        }

        RangeKeys? range = cell.IsObject && _node.Kind == NodeKind.Value ? cell.Bind<RangeKeys>() : null;
        double nominal = range?.Nominal ?? cell.Number;
        var entry = Formula.Constant(cell, nominal);
        _entries[row] = entry;

        double spread = _node.Keys.Spread * Math.Abs(nominal);
        if (range is not null)
        {
            UncertainNumbers.Add(new UncertainNumber(LabelOf(states), entry, range.Low, range.High));
        }
        else if (spread > 0)
        {
            UncertainNumbers.Add(new UncertainNumber(LabelOf(states), entry, nominal - spread, nominal + spread));
        }
    }

    /// <summary>Such as "cost[abate high]".</summary>
    private string LabelOf(int[] states)
    {
        string names = string.Join(' ', StateText.Names(Axes, states));
        return states.Length == 0 ? _node.Name : $"{_node.Name}[{names}]";
    }

    private sealed class RangeKeys
    {
        public required double Low { get; init; }

        public required double Nominal { get; init; }

        public required double High { get; init; }
    }
}
