using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

/// <summary>A year in which a formula needs a quantity that has no value then.</summary>
internal sealed record Gap(Quantity Source, int Year)
{
    /// <summary>Where the formula names the quantity.</summary>
    public Expression? Place { get; init; }

    /// <summary>The cause and the remedy.</summary>
    public override string ToString()
    {
        if (Source.Prescribed is { } path)
        {
            return $"'{Source.FullName}' has values from {path.FirstYear} to {path.LastYear}, and none for {Year}. "
                + "Add that year, use other years, or set \"extrapolate\": \"hold\".";
        }

        Component owner = Source.Owner!;
        var (first, last) = owner.Formula?.Years ?? new YearRange(Source.Clock.Start, Source.Clock.End);
        if (Year >= first && Year <= last)
        {
            return $"'{owner.Name}' gives no '{Source.BaseName}' for {Year}. Use other years.";
        }

        string key = owner.Choice.PathOf(Year < first ? "start" : "end");
        return $"'{owner.Name}' runs from {first} to {last}, and has no '{Source.BaseName}' for {Year}. "
            + $"Use other years, or set {key}.";
    }
}
