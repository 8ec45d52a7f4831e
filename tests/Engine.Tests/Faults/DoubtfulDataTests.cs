namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>
/// Changes to a scenario that would run, and give the numbers of another scenario than the one meant.
/// </summary>
public class DoubtfulDataTests
{
    private const string LateEmissions =
        """inputs.emissions_total={ "unit": "GtCO2/yr", "values": { "2020": 40, "2300": 0 } }""";

    [Fact]
    public void A_sweep_over_a_source_is_refused()
    {
        const string Sweep =
            """study={ "kind": "sweep", "over": { "sources.emissions.scenario": ["ssp126", "ssp585"] } }""";
        Assert.Contains("a case of its own", Assert.Throws<InputException>(() => WarningsOf(Sweep)).Message);
    }

    [Fact]
    public void Emissions_that_begin_late_are_pointed_to_a_history()
    {
        const string Remedy = "if(year < 2020, history, own)";
        Assert.Contains(Remedy, Assert.Throws<InputException>(() => WarningsOf(LateEmissions)).Message);
        Assert.Contains(Remedy, Assert.Single(WarningsOf(LateEmissions, "inputs.emissions_total.extrapolate=hold")));
    }

    [Fact]
    public void A_misspelled_formula_is_named_unless_it_has_a_use()
    {
        const string Formula = """modules.emission_total={ "formula": "0.5 * inputs.emissions_total" }""";
        Assert.Contains("the place of 'emissions_total'", Assert.Single(WarningsOf(Formula)));
        Assert.Empty(WarningsOf(Formula, """headline=["emission_total"]"""));
    }

    [Theory]
    [InlineData("USD2005/USD2017", true)]
    [InlineData("USD2017/USD2005", false)]
    public void A_deflator_that_has_prices_falling_is_questioned(string ratio, bool isDoubtful)
    {
        string[] warnings = WarningsOf($$"""conversions={ "{{ratio}}": 1.2 }""");
        Assert.Equal(isDoubtful, warnings.Any(warning => warning.Contains("as if prices had fallen")));
    }

    private static string[] WarningsOf(params string[] changes)
    {
        var experiment = Experiment.Load(
            Repository.Config("fair-ssp245"),
            ["ssp245-central"],
            changes,
            TestEngine.Catalog
        );
        return [.. experiment.Cases[0].WarningsBeforeRun.Select(warning => warning.Message)];
    }
}
