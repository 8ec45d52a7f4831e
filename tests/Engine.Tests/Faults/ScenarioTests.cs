using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>A swap changes the response and not the scenario, or the run says that it does.</summary>
public class ScenarioTests
{
    private const string OneBox = """modules.climate={"use":"climate.one_box"}""";

    [Theory]
    [InlineData("dice2023", "fair.energy_balance", 2.56, 2025, 56.7)]
    [InlineData("dice2016r", "climate.one_box", 3.53, 2015, 32.8)]
    public async Task Another_climate_keeps_the_forcing_of_other_gases(
        string config,
        string climate,
        double warming,
        int year,
        double cost
    )
    {
        StudyResult result = await FaultConfigs.RunAsync(
            $"{config}:optimal",
            $$"""modules.climate={"use":"{{climate}}"}"""
        );

        Assert.Equal(warming, result.Value("temperature", 2100), 0.005);
        Assert.Equal(cost, result.Value("scc", year), 0.05);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public async Task The_configs_scenario_holds_for_any_climate_and_a_modules_own_key_comes_first()
    {
        StudyResult byScenario = await FaultConfigs.RunAsync(
            "dice",
            "study=null",
            OneBox,
            "scenario.other_forcing=0.2"
        );
        StudyResult byKey = await FaultConfigs.RunAsync(
            "dice",
            "study=null",
            OneBox,
            "modules.climate.other_forcing=0.2"
        );

        Assert.Equal(byKey.Series("temperature"), byScenario.Series("temperature"));
        Assert.Empty(byScenario.Warnings);

        StudyResult byBoth = await FaultConfigs.RunAsync(
            "dice",
            "study=null",
            OneBox,
            "scenario.other_forcing=2",
            "modules.climate.other_forcing=0.2"
        );

        Assert.Equal(byKey.Series("temperature"), byBoth.Series("temperature"));
        byBoth.AssertWarning("scenario.other_forcing has no effect");
    }

    [Fact]
    public async Task A_swap_that_drops_a_stated_path_names_it()
    {
        StudyResult result = await FaultConfigs.RunAsync("scenario", "modules.climate.other_forcing=0.5", OneBox);

        result.AssertWarning("State modules.climate.other_forcing");
    }

    [Fact]
    public async Task A_climate_that_takes_no_other_forcing_is_named()
    {
        StudyResult result = await FaultConfigs.RunAsync(
            "dice",
            "study=null",
            """modules.climate={"use":"test.plain_climate"}"""
        );

        result.AssertWarning("No module takes 'other_forcing'");
    }

    [Fact]
    public async Task A_gas_that_warms_nothing_is_named()
    {
        StudyResult result = await FaultConfigs.RunAsync(
            "dice2023:optimal",
            "study=null",
            "time.end=2100",
            """modules.climate={"use":"test.plain_climate"}"""
        );

        result.AssertWarning("added_forcing', so it warms nothing");
    }

    [Theory]
    [InlineData(
        "No module reads 'ch4.concentration_ch4'",
        "modules.ch4.use=fair.ch4",
        """inputs.emissions_ch4={"unit":"MtCH4/yr","values":380}"""
    )]
    [InlineData(
        "nothing reads 'economy.emissions_total'",
        "modules.carbon.connect.emissions_total=emissions_industrial"
    )]
    public void Emissions_that_reach_no_climate_are_named(string message, params string[] set) =>
        Assert.Contains(message, Assert.Single(FaultConfigs.Load("dice", set).Warnings).Message);

    [Fact]
    public async Task A_sample_treats_an_output_alike_under_either_name_of_its_quantity()
    {
        string[] sample =
        [
            "time.end=2100",
            """study={"kind":"sample","draws":8,"record":["concentration"]}""",
            """study.vary=[{"parameter":"damage.quadratic","distribution":"uniform","min":0.002,"max":0.004}]""",
        ];
        Case studyCase = FaultConfigs.Load("dice2023:optimal", sample).Cases[0];
        Assert.NotNull(DrawRecorder.TryCreate(new Ensemble(studyCase)));

        StudyResult byAlias = await FaultConfigs.RunAsync("dice2023:optimal", sample);
        StudyResult byLabel = await FaultConfigs.RunAsync(
            "dice2023:optimal",
            [.. sample, "outputs.concentration.of=carbon_atmosphere"]
        );

        Assert.Equal(byLabel.Series("concentration_mean"), byAlias.Series("concentration_mean"));
    }

    [Fact]
    public void A_series_that_is_given_as_an_input_is_told_where_it_goes()
    {
        const string Forcing = """{"unit":"W/m2","values":2}""";

        string refusal = FaultConfigs.Refusal("dice", $"inputs.other_forcing={Forcing}");
        Assert.Contains("move it to modules.climate.other_forcing", refusal);
        Assert.Empty(FaultConfigs.Load("dice", $"modules.climate.other_forcing={Forcing}").Warnings);
    }

    [Fact]
    public void A_swap_that_drops_a_setting_is_told_which()
    {
        const string Swap = """modules.climate={"use":"fair.energy_balance"}""";

        Assert.Contains("\"driven_by\": \"forcing\"", FaultConfigs.Refusal("dice-fair:optimal", Swap));
        Assert.Empty(FaultConfigs.Load("dice-fair:optimal", Swap, "modules.climate.driven_by=forcing").Warnings);
    }
}
