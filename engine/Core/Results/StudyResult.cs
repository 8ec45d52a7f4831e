using System.Globalization;

namespace CouplingEngine.Core.Results;

/// <summary>How a case ended, from best to worst.</summary>
public enum Outcome
{
    Done,
    NotConverged,
    Infeasible,
    Failed,
    Cancelled,
}

/// <summary>One number of the results.</summary>
/// <param name="Year">Null for a scalar.</param>
/// <param name="Subcase">Tells apart several runs within one case; it follows the case's name after a slash.</param>
public sealed record ResultRow(string Variable, string Unit, int? Year, double Value, string? Subcase = null)
{
    /// <summary>
    /// What a headline calls the figure, such as "peak warming, in 2165". Null stands for its name and year.
    /// </summary>
    public string? Label { get; init; }
}

/// <summary>One gridded field of the results, in one year.</summary>
public sealed record FieldRow(string Variable, string Unit, int Year, Field Field);

/// <summary>A cell of a table: a number, a text, or neither.</summary>
public readonly record struct Cell(double? Number, string? Text)
{
    public static implicit operator Cell(double? number) => new(number, null);

    public static implicit operator Cell(string? text) => new(null, text);

    public override string ToString() => Text ?? Number?.ToString("G8", CultureInfo.InvariantCulture) ?? "";
}

/// <summary>
/// Something that a study lists beside its results. It becomes <c>NAME.csv</c>, with the rows of all cases.
/// </summary>
public sealed record Table(string Name, string[] Columns, List<Cell[]> Rows);

/// <summary>What a study found for one case.</summary>
/// <param name="Summary">The answer in a sentence or two.</param>
public sealed record StudyResult(Outcome Outcome, string Summary)
{
    public List<ResultRow> Rows { get; init; } = [];

    /// <summary>The few figures to show first.</summary>
    public List<ResultRow> Headline { get; init; } = [];

    /// <summary>Why the answer may not be right.</summary>
    public List<RunWarning> Warnings { get; init; } = [];

    public List<FieldRow> Fields { get; init; } = [];

    public List<Table> Tables { get; init; } = [];

    /// <summary>Further text files by name, such as a fitted preset. The case's name goes in front.</summary>
    public Dictionary<string, string> Files { get; init; } = [];

    /// <summary>What the report draws, the most important first.</summary>
    public List<Chart> Charts { get; init; } = [];

    /// <summary>Statements about the answer for <c>run.json</c>, such as whether it is certified.</summary>
    public Dictionary<string, string> Notes { get; init; } = [];

    /// <summary>Numbers that are no results, but that a sample of this study needs the means of.</summary>
    internal List<ResultRow> AuxiliaryRows { get; init; } = [];
}
