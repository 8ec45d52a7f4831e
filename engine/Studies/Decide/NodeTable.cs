using CouplingEngine.Core.Data;
using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>A number with the values to try for it in a tornado diagram.</summary>
internal sealed record UncertainNumber(string Label, Formula Entry, double Low, double High);

/// <summary>The entries of a node as written: one for each combination of states of its axes, except where a row is left out.</summary>
internal sealed class NodeTable
{
    /// <summary>The most rows of a node's table.</summary>
    public const int MostRows = 1 << 22;

    private readonly Node _node;
    private readonly NodeGraph _network;
    private readonly Formula?[] _entries;

    /// <summary>A sentence on the first row of another state, which may be a missing row misspelled.</summary>
    private string? _stray;

    /// <param name="axes">The nodes it is given, and a chance node itself.</param>
    public NodeTable(Node node, Node[] axes, ConfigNode written, NodeGraph network)
    {
        (_node, _network, Written, Axes) = (node, network, written, Array.ConvertAll(axes, axis => axis.Variable!));
        _entries = new Formula?[TooLargeException.CheckTableSize(node.Name, Axes, MostRows)];
        if (written.IsList && written.Items is [{ IsObject: true } first, ..] && first["nominal"] is null)
        {
            ReadRows(DataTable.Of(written), axes);
        }
        else
        {
            ReadNested(written, axes, []);
        }

        Inputs = [.. _entries.SelectMany(entry => entry?.Inputs ?? []).Distinct()];
    }

    public ConfigNode Written { get; }

    public DiscreteVariable[] Axes { get; }

    /// <summary>The nodes that its formulas read.</summary>
    public Node[] Inputs { get; }

    public List<UncertainNumber> Ranges { get; } = [];

    /// <summary>Some states as text, such as "policy = wait, outcome = small".</summary>
    public static string Describe(IEnumerable<DiscreteVariable> scope, int[] states) =>
        string.Join(", ", scope.Zip(states, (variable, state) => $"{variable} = {variable.States[state]}"));

    public Formula Require(int[] states) =>
        _entries[RowOf(states)]
        ?? throw Written.Error(
            $"the table of '{_node.Name}' has no row for {Describe(Axes, states)}. Add it, or list those options in 'ruled_out'.{_stray}"
        );

    private int RowOf(int[] states) =>
        states.Index().Aggregate(0, (row, state) => row * Axes[state.Index].StateCount + state.Item);

    private void ReadNested(ConfigNode part, Node[] axes, int[] states)
    {
        if (states.Length == axes.Length)
        {
            Add(states, part);
            return;
        }

        Node axis = axes[states.Length];
        IEnumerable<(int State, ConfigNode Part)> parts =
            part.IsObject ? part.Members.Select(member => (axis.Require(member.Key, member.Value), member.Value))
            : part.IsList && part.Items.Count == axis.Variable!.StateCount
                ? part.Items.Index().Where(item => !item.Item.IsNull)
            : throw part.Error(
                $"the table of '{_node.Name}' needs an entry for each of {string.Join(", ", axis.Variable!.States)} of '{axis.Name}' here. Give a list of {axis.Variable.StateCount}, or an object by state."
            );
        foreach (var (state, inner) in parts)
        {
            ReadNested(inner, axes, [.. states, state]);
        }
    }

    /// <summary>A file may hold more than the node needs: rows of other states, and rows that repeat a value.</summary>
    private void ReadRows(DataTable table, Node[] axes)
    {
        _node.Written["columns"]?.AllowOnly([.. axes.Select(axis => axis.Name)]);
        string[] columns =
        [
            .. axes.Select(axis => ColumnOf(_node.Keys.Columns.GetValueOrDefault(axis.Name, axis.Name), "columns")),
        ];
        string numbers = ColumnOf(
            _node.Keys.Column ?? (_node.Kind == NodeKind.Chance ? "probability" : _node.Name),
            "column"
        );
        foreach (ConfigNode row in table.Rows)
        {
            int[] states =
            [
                .. axes.Zip(columns, (axis, column) =>
                    axis.Find(
                        Node.NameOf(row.Require(column, $"'{_node.Name}' needs it. Fill it in, or remove the row."))
                    )
                ),
            ];
            if (Array.IndexOf(states, -1) is >= 0 and var odd)
            {
                _stray ??=
                    $" The row at {row.Origin} was passed over, since {row[columns[odd]]} is no state of '{axes[odd].Name}'.";
            }

            if (states.Contains(-1) || row[numbers] is not { } cell)
            {
                continue;
            }

            double number = cell.IsNumber ? cell.Number : throw cell.Expected($"a number for '{_node.Name}'");
            if (_entries[RowOf(states)] is not { } earlier)
            {
                Add(states, cell);
            }
            else if (earlier.Written.Number != number)
            {
                throw cell.Error(
                    $"'{_node.Name}' has both {earlier.Written} and {number} for {Describe(Axes, states)}. Remove a row, or add to 'given' the node that tells them apart."
                );
            }
        }

        string ColumnOf(string name, string key) =>
            table.Find(name)
            ?? throw _node.Keys.Error(
                key,
                $"the table of '{_node.Name}' has no column '{name}'. Name the right one in '{key}'. {Suggestion.For(name, table.Columns)}"
            );
    }

    private void Add(int[] states, ConfigNode cell)
    {
        RangeKeys? range = cell.IsObject && _node.Kind == NodeKind.Value ? cell.Bind<RangeKeys>() : null;
        Formula entry = _entries[RowOf(states)] = cell.IsText
            ? FormulaCompiler.Compile(cell, _node.Name, _network)
            : Formula.Constant(cell, range?.Nominal ?? cell.Number);
        double spread = cell.IsNumber ? _node.Keys.Spread * Math.Abs(cell.Number) : 0;
        if (range is not null || spread > 0)
        {
            string label =
                states.Length == 0
                    ? _node.Name
                    : $"{_node.Name}[{string.Join(' ', Axes.Zip(states, (axis, state) => axis.States[state]))}]";
            Ranges.Add(
                new UncertainNumber(
                    label,
                    entry,
                    range?.Low ?? cell.Number - spread,
                    range?.High ?? cell.Number + spread
                )
            );
        }
    }

    private sealed class RangeKeys
    {
        public required double Low { get; init; }

        public required double Nominal { get; init; }

        public required double High { get; init; }
    }
}
