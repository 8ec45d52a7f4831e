namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>A label matches its number, and the first figures mean something.</summary>
public class LabelTests
{
    [Fact]
    public async Task Another_price_year_takes_the_stated_deflator()
    {
        StudyResult shipped = await FaultConfigs.RunAsync("scenario");
        StudyResult repriced = await FaultConfigs.RunAsync("price-year:in-2020-dollars");

        Assert.Equal(shipped.Value("scc_3pct", 2030) * 1.3 / (122.58 / 114.52), repriced.Value("scc_3pct", 2030), 1e-6);
        Assert.Equal("USD2020/tCO2", repriced.Headline[0].Unit);
        Assert.Empty(repriced.Warnings);
    }

    [Theory]
    [InlineData("scenario")]
    [InlineData("dice")]
    public void Another_price_year_without_new_numbers_is_named(string config)
    {
        Experiment experiment = FaultConfigs.Load(config, "modules.economy.price_year=2020");
        Assert.Contains("modules.economy.price_year", Assert.Single(experiment.Warnings).Message);
    }

    [Fact]
    public void A_loss_per_head_is_refused()
    {
        string[] set = ["study.consumption=consumption_per_capita", """modules.economy={"use":"dice.economy"}"""];

        Assert.Contains("is per head", FaultConfigs.Refusal("scenario", set));
    }

    [Fact]
    public void A_message_gives_a_unit_with_its_price_year() =>
        Assert.Contains("trillion USD2010", FaultConfigs.Refusal("dice", "time.start=2025"));

    [Theory]
    [InlineData("dice2023", 2025, 59.1)]
    [InlineData("dice2016r", 2015, 30.7)]
    public async Task The_first_social_cost_is_of_a_year_whose_emissions_count(string config, int year, double cost)
    {
        StudyResult result = await FaultConfigs.RunAsync($"{config}:optimal");

        ResultRow first = result.Headline.First(row => row.Variable == "scc");
        Assert.Equal(year, first.Year);
        Assert.Equal(cost, first.Value, 0.05);
    }

    [Fact]
    public async Task The_peak_is_called_so_and_the_carbon_price_has_a_chart()
    {
        StudyResult result = await FaultConfigs.RunAsync("dice");

        Assert.Contains(result.Headline, row => row.Label == "peak warming, in 2165");
        Assert.Contains(result.Charts, chart =>
            chart.Traces.Any(trace => trace.Y.SequenceEqual(result.Series("carbon_price")))
        );
    }

    [Theory]
    [InlineData("""["scc"]""", "scc", 2015)]
    [InlineData("""["control_rate"]""", "control_rate", 2100)]
    [InlineData("""[{"of":"scc","year":2050}]""", "scc", 2050)]
    public async Task An_added_figure_is_of_a_stated_year_or_a_near_one(string headline, string variable, int year)
    {
        StudyResult result = await FaultConfigs.RunAsync("dice", $"headline={headline}");

        Assert.Equal(year, result.Headline.Last(row => row.Variable == variable).Year);
    }
}
