using System.Text.RegularExpressions;
using CouplingEngine.Core.Data.Sheets;

namespace CouplingEngine.Core.Data.Tables;

/// <summary>The headings that have a meaning of their own, each in the form of <see cref="ToKey"/>.</summary>
internal static partial class Headings
{
    public const string Variable = "variable";
    public const string Unit = "unit";
    public const string Value = "value";

    /// <summary>SDMX, the format of the OECD and Eurostat, gives a unit's power of ten a column of its own.</summary>
    public const string PowerOfTen = "unit_mult";

    /// <summary>In order of preference.</summary>
    private static readonly string[] OfYears = ["year", "years", "yr", "time", "date", "period", "time_period"];

    public static string ToKey(string heading)
    {
        string key = HeadingText.ToKey(heading);
        return key is "units" or "variables" or "values" ? key[..^1] : key;
    }

    /// <summary>The key of the cell that says what its row holds, as in <c>UNITS:</c>.</summary>
    public static string ToRowKey(string cell) => ToKey(cell.TrimEnd(':', ' '));

    public static bool IsOfLabels(string key) =>
        key
            is "model"
                or "scenario"
                or "region"
                or Variable
                or Unit
                or "case"
                or "country"
                or "entity"
                or "code"
                or "source";

    /// <summary>Whether numbers under this heading may tell the runs of an ensemble apart.</summary>
    public static bool IsOfMembers(string key) =>
        key is "member" or "ensemble_member" or "run" or "run_id" or "draw" or "id" or "quantile" or "percentile";

    /// <summary>Whether the cells that go with this heading are names of series.</summary>
    public static bool IsOfNames(string key) =>
        key is Variable or "name" or "series" or "item" or "quantity" or "gas" or "species" or "component";

    public static bool IsOfNotes(string key) =>
        key is "notes" or "note" or "remark" or "remarks" or "comment" or "comments" or "flag" or "flag_description";

    public static bool IsOfMonths(string key) => key is "month" or "mon" or "mo" or "mm";

    /// <summary>Whether a row that begins so adds up or averages the rows above it.</summary>
    public static bool IsOfTotals(string key) => key is "total" or "sum" or "mean" or "average";

    /// <summary>The column that is called year, or failing that time or the like; null if there is none.</summary>
    public static int? FindYearColumn(Row headings)
    {
        foreach (string name in OfYears)
        {
            int column = Array.FindIndex(headings.Cells, heading => IsCalled(heading, name));
            if (column >= 0)
            {
                return column;
            }
        }

        return null;
    }

    public static bool IsOfYears(string heading) => Array.Exists(OfYears, name => IsCalled(heading, name));

    /// <summary>Whether a heading has the word year in it, as "Plan year" and "v YEARS/GAS >" have.</summary>
    public static bool MentionsYears(string heading) => WordYear().IsMatch(heading);

    /// <summary>The heading may go on in brackets, as in "Year (CE)".</summary>
    private static bool IsCalled(string heading, string name) =>
        heading.StartsWith(name, StringComparison.OrdinalIgnoreCase)
        && heading.AsSpan(name.Length).TrimStart() is [] or ['(', ..];

    [GeneratedRegex("(?<![a-z])years?(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex WordYear();
}
