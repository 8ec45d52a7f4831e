using System.ComponentModel;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Results;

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
    public IEnumerable<ResultRow> From(IEnumerable<ResultRow> results, string name, UnitConversions conversions)
    {
        foreach (
            IGrouping<string?, ResultRow> series in results.Where(row => row.Variable == Of).GroupBy(row => row.Subcase)
        )
        {
            string unit = RelativeTo is null ? series.First().Unit : "1";
            double factor =
                Factor
                * conversions.Factor(unit, Unit ?? unit, NodeOf("unit"), $"'{Of}'")
                / (RelativeTo is null ? 1 : In(series, RelativeTo, "relative_to").Value);
            List<ResultRow> rows =
            [
                .. (Year is null ? series.AsEnumerable() : [In(series, Year, "year")]).Select(row =>
                    row with
                    {
                        Variable = name,
                        Unit = Unit ?? unit,
                        Value = factor * row.Value,
                    }
                ),
            ];
            foreach (ResultRow row in Take is null ? rows : [Reduce(rows)])
            {
                yield return row;
            }
        }
    }

    /// <summary>The one row of this output, for a study that keeps a number from each of many runs.</summary>
    public ResultRow OneNumber(IEnumerable<ResultRow> results, string name, UnitConversions conversions) =>
        From(results, name, conversions).ToList() is [var only]
            ? only
            : throw Error(
                "of",
                $"'{Of}' is not one number at each point. Name a result, and give 'year' or 'take' if it has years."
            );

    private ResultRow In(IEnumerable<ResultRow> series, int? year, string key) =>
        series.FirstOrDefault(row => row.Year == year)
        ?? throw Error(
            key,
            $"'{Of}' has no value in {year}. {Suggestion.For($"{year}", series.Select(row => $"{row.Year}"))}"
        );

    private ResultRow Reduce(List<ResultRow> rows) =>
        Take switch
        {
            Reduction.Max => rows.MaxBy(row => row.Value)! with { Year = null },
            Reduction.Min => rows.MinBy(row => row.Value)! with { Year = null },
            Reduction.Mean => rows[0] with { Year = null, Value = rows.Average(row => row.Value) },
            _ => rows[0] with { Year = null, Unit = "yr", Value = rows.MaxBy(row => row.Value)!.Year ?? double.NaN },
        };
}
