namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>What the user states has an effect, or is named.</summary>
public class StatedKeyTests
{
    [Theory]
    [InlineData("unused-keys:growth", "modules.economy.population_growth")]
    [InlineData("unused-keys:swept", "modules.economy.population_growth")]
    [InlineData("unused-keys:sensitivity", "modules.climate.sensitivity")]
    [InlineData("dice-fair:optimal", "modules.climate.other_forcing", "modules.climate.other_forcing=2")]
    [InlineData("dice2007:optimal", "modules.economy.abatement_share", "modules.economy.abatement_share=0.5")]
    [InlineData("dice", "time.step", "time.step=1")]
    [InlineData("dice", "modules.climate.sensitivty", "modules.climate.sensitivty=null")]
    [InlineData("dice", "modules.damages", "modules.damages=null")]
    [InlineData(
        "dice",
        "modules.climate.sensitivity",
        "modules.climate.sensitivity=4",
        """modules.climate={"use":"climate.one_box"}"""
    )]
    [InlineData("dice", "conversions.USD2020/USD2010", """conversions={"USD2020/USD2010":1.2}""")]
    [InlineData("dice2016r:optimal", "cases.below-3.study.limits[0].max", "cases.below-3.study.limits[0].max=2.5")]
    [InlineData("dice-uncertain:optimal", "modules.climate.sensitivity", "modules.climate.sensitivity=4")]
    [InlineData("dice", "modules.economy.control_rate", """modules.economy.control_rate={"2600":1}""")]
    [InlineData("dice", "modules.economy.carbon_tax", """modules.economy.carbon_tax={"2022":100,"2023":100}""")]
    [InlineData(
        "dice",
        "modules.economy.population_growth",
        """study.first={"with":{"modules.economy.population_growth":0.1},"keep":"control_rate","until":2100}"""
    )]
    [InlineData("scenario", "study.until", "study.until=2400")]
    [InlineData("scenario", "study.population", "study.population=population")]
    public void A_key_without_effect_is_named_before_the_run(string config, string key, params string[] set)
    {
        CaseWarning warning = Assert.Single(FaultConfigs.Load(config, set).Warnings);
        Assert.Contains($"{key} has no effect", warning.Message);
    }

    [Theory]
    [InlineData("modules.economy.price_ceiling", 100_000)]
    [InlineData("modules.economy.price_ceiling_until", 2100)]
    public async Task A_key_that_is_read_and_changes_nothing_is_named_after_the_run(string key, int value)
    {
        StudyResult result = await FaultConfigs.RunAsync("dice", $"{key}={value}");

        result.AssertWarning($"{key} has no effect");
    }

    [Fact]
    public async Task A_bound_that_binds_is_not_named() =>
        Assert.Empty((await FaultConfigs.RunAsync("dice", "modules.economy.price_ceiling=10")).Warnings);

    [Fact]
    public async Task The_advice_for_an_unused_key_makes_it_count()
    {
        StudyResult unused = await FaultConfigs.RunAsync("unused-keys:sensitivity", "study=null");

        unused.AssertWarning("set \"feedback\": null in 'climate'");

        StudyResult used = await FaultConfigs.RunAsync(
            "unused-keys:sensitivity",
            "study=null",
            "time.end=2200",
            "modules.climate.feedback=null"
        );

        Assert.True(used.Value("temperature", 2100) > unused.Value("temperature", 2100) + 1);
        Assert.Empty(used.Warnings);
    }

    [Theory]
    [InlineData("cases.below-3.study.limits[0].max=2.5")]
    [InlineData("""cases["below-3"].study.limits[0].max=2.5""")]
    [InlineData("""cases.below-3={"study.limits":[{"quantity":"temperature","max":2.5}]}""")]
    public async Task A_change_to_a_case_is_applied(string change)
    {
        StudyResult result = await FaultConfigs.RunAsync("dice2016r:below-3", change);

        Assert.Equal(2.5, result.Series("temperature").Max(), 1e-6);
    }

    [Fact]
    public void A_change_to_a_case_that_does_not_exist_is_refused()
    {
        string refusal = FaultConfigs.Refusal("dice2016r", "cases.below-2.study.limits[0].max=2");

        Assert.Contains("there is no such case", refusal);
    }

    [Fact]
    public async Task A_change_of_the_base_config_is_applied()
    {
        StudyResult rebased = await FaultConfigs.RunAsync(
            "failed-case:first",
            $"extends={Repository.Config("dice2013r")}"
        );
        StudyResult direct = await FaultConfigs.RunAsync("dice2013r:optimal", "study=null");

        Assert.Equal(direct.Series("temperature"), rebased.Series("temperature"));
    }
}
