namespace CouplingEngine.Core.Data.Tables;

/// <summary>What the columns of a table hold.</summary>
/// <param name="Groups">One for each of the tables that stand side by side; most often one.</param>
internal sealed record TableColumns(IReadOnlyList<ColumnGroup> Groups)
{
    /// <summary>What was guessed about the columns, for <c>couple data</c> to show.</summary>
    public required string Description { get; init; }
}

/// <summary>Columns that are read together, under the same labels and years.</summary>
internal sealed record ColumnGroup
{
    /// <summary>Null in a wide table.</summary>
    public int? Year { get; init; }

    public int? Variable { get; init; }

    public int? Unit { get; init; }

    /// <summary>The one among <see cref="Labels"/> that scales the unit.</summary>
    public int? PowerOfTen { get; init; }

    /// <summary>The columns that tell series apart, other than those of the variable and the unit.</summary>
    public required int[] Labels { get; init; }

    public required ValueColumn[] Values { get; init; }
}

/// <summary>A column of numbers: a year of a wide table, or a series of any other.</summary>
internal sealed record ValueColumn(int Index, string Heading)
{
    /// <summary>Null unless the table is wide.</summary>
    public int? Year { get; init; }

    public SeriesName Name { get; init; } = new(Heading, Unit: "");

    /// <summary>From further rows of the header.</summary>
    public KeyValuePair<string, string>[] Labels { get; init; } = [];
}
