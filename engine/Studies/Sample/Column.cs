namespace CouplingEngine.Studies.Sample;

/// <summary>One number that every draw gives, such as the temperature in 2100.</summary>
/// <param name="Stem">The beginning of the variable's name, and its label if it has one.</param>
/// <param name="Qualifier">
/// The end of the variable's name, which in a statistic's name comes after the statistic.
/// </param>
/// <param name="MeanOnly">Whether it is one of so many that workers send sums in place of the values.</param>
public sealed record Column(
    string Stem,
    string Unit,
    int? Year,
    string Qualifier = "",
    bool MeanOnly = false,
    string? Subcase = null
)
{
    /// <summary>
    /// Whether it is no result, but a term whose mean the study needs. It is also <see cref="MeanOnly"/>.
    /// </summary>
    internal bool IsAuxiliary { get; init; }

    internal string Variable => IndexedName.WithSuffix(Stem, Qualifier);

    internal ResultRow Row(double value) => new(Variable, Unit, Year, value, Subcase);

    /// <summary>The row of a statistic over the draws, such as "temperature_mean".</summary>
    internal ResultRow StatisticRow(string statistic, double value) =>
        new(IndexedName.WithSuffix(Stem, $"_{statistic}{Qualifier}"), Unit, Year, value, Subcase);
}
