using System.ComponentModel;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Results;

/// <summary>How a result's values over the years become one number.</summary>
internal enum Reduction
{
    Max,
    Min,
    Mean,

    /// <summary>The year of the maximum.</summary>
    PeakYear,
}

/// <summary>One entry of a config's <c>outputs</c>: a result that is made from another.</summary>
internal class DerivedOutput : ConfigSection
{
    [Description("the result to start from.")]
    public required string Of { get; init; }

    [Description("Divides by the value of this year.")]
    public int? RelativeTo { get; init; }

    [Description("Keeps only this year.")]
    public int? Year { get; init; }

    [Description("Reduces the years to one number.")]
    public Reduction? Take { get; init; }

    [Description("Multiplies by this number.")]
    public double Factor { get; init; } = 1;

    [Description("Converts to this unit.")]
    public string? Unit { get; init; }

    /// <summary>The rows of this output, for each subcase that has what it needs.</summary>
    public IEnumerable<ResultRow> ComputeRows(IEnumerable<ResultRow> results, string name, UnitConversions conversions)
    {
        var bySubcase = results.Where(row => row.Variable == Of).GroupBy(row => row.Subcase);
        return bySubcase.SelectMany(series => Derive(series, name, conversions));
    }

    /// <summary>The one row of this output, for a study that keeps a number from each of many runs.</summary>
    public ResultRow ComputeScalar(IEnumerable<ResultRow> results, string name, UnitConversions conversions)
    {
        List<ResultRow> rows = [.. ComputeRows(results, name, conversions)];
        if (rows.Count != 1)
        {
            throw Error(
                "of",
                $"'{Of}' is not one number at each point. Name a result, and give 'year' or 'take' if it has years."
            );
        }

        return rows[0];
    }

    /// <param name="series">The rows of one subcase of the result to start from.</param>
    private List<ResultRow> Derive(IEnumerable<ResultRow> series, string name, UnitConversions conversions)
    {
        string sourceUnit = RelativeTo is null ? series.First().Unit : "1";
        string unit = Unit ?? sourceUnit;
        double conversion = conversions.Factor(sourceUnit, unit, NodeOf("unit"), $"'{Of}'");
        double divisor = RelativeTo is null ? 1 : RowOfYear(series, RelativeTo.Value, "relative_to").Value;
        double scale = Factor * conversion / divisor;

        IEnumerable<ResultRow> kept = Year is null ? series : [RowOfYear(series, Year.Value, "year")];
        List<ResultRow> rows = [];
        foreach (ResultRow row in kept)
        {
            rows.Add(row with { Variable = name, Unit = unit, Value = scale * row.Value });
        }

        return Take is null ? rows : [Reduce(rows)];
    }

    /// <param name="key">The key that names the year, for the error if there is no such row.</param>
    private ResultRow RowOfYear(IEnumerable<ResultRow> series, int year, string key)
    {
        if (series.FirstOrDefault(row => row.Year == year) is not { } found)
        {
            IEnumerable<string> years = series.Select(row => $"{row.Year}");
            string suggestion = Suggestion.For($"{year}", years);
            throw Error(key, $"'{Of}' has no value in {year}. {suggestion}");
        }

        return found;
    }

    private ResultRow Reduce(List<ResultRow> rows)
    {
        ResultRow Highest() => rows.MaxBy(row => row.Value)!;
        ResultRow Lowest() => rows.MinBy(row => row.Value)!;

        ResultRow reduced = Take switch
        {
            Reduction.Max => Highest(),
            Reduction.Min => Lowest(),
            Reduction.Mean => rows[0] with { Value = rows.Average(row => row.Value) },
            _ => rows[0] with { Unit = "yr", Value = Highest().Year ?? double.NaN },
        };
        return reduced with { Year = null };
    }
}
