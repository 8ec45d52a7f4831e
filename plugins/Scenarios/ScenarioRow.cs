namespace CouplingEngine.Plugins.Scenarios;

/// <summary>One year of a scenario's table.</summary>
/// <param name="Gdp">In trillion USD/yr.</param>
/// <param name="Population">In millions.</param>
/// <param name="FossilEmissions">In GtC/yr.</param>
/// <param name="LandUseEmissions">In GtC/yr.</param>
internal readonly record struct ScenarioRow(
    int Year,
    double Gdp,
    double Population,
    double FossilEmissions,
    double LandUseEmissions
)
{
    /// <summary>Fossil emissions per output.</summary>
    public double Intensity => FossilEmissions / Gdp;

    /// <summary>Output and population grow geometrically between the table's years, and emissions linearly.</summary>
    public static ScenarioRow Interpolate(List<ScenarioRow> table, int year)
    {
        int indexAfter = Math.Max(1, table.FindIndex(row => row.Year >= year));
        ScenarioRow before = table[indexAfter - 1];
        ScenarioRow after = table[indexAfter];
        double share = (double)(year - before.Year) / (after.Year - before.Year);

        return new ScenarioRow(
            year,
            Gdp: before.Gdp * Math.Pow(after.Gdp / before.Gdp, share),
            Population: before.Population * Math.Pow(after.Population / before.Population, share),
            FossilEmissions: double.Lerp(before.FossilEmissions, after.FossilEmissions, share),
            LandUseEmissions: double.Lerp(before.LandUseEmissions, after.LandUseEmissions, share)
        );
    }
}
