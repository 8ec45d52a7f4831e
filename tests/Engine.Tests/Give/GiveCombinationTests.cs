namespace CouplingEngine.Engine.Tests.Give;

/// <summary>The modules beside others. Three countries keep the models small.</summary>
public class GiveCombinationTests
{
    private const string Labor = """modules.labor={ "use": "test.labor" }""";
    private const string Sea = """modules.sea={ "use": "sea_level.brick" }""";
    private const string AtTwoPercent = """ "years": [2020], "discount": [{ "rate": 0.02 }] """;
    private const string ThreeCountries = """dimensions.country=["USA", "IND", "CAN"]""";

    private const string TwoLayers = """
        modules.climate={ "use": "climate.two_layer", "start": 1750, "driven_by": "forcing",
          "initial_temperature": 0, "initial_deep_temperature": 0 }
        """;

    private static readonly Lazy<GiveModel> Usual = new(() => Small());

    [Fact]
    public void A_strangers_sector_is_one_module_and_one_name()
    {
        GiveModel model = Small(Labor, "modules.economy.sectors[+]=labor");

        var costs = model.SocialCosts(AtTwoPercent).ToLookup(row => row.Variable, row => row.Value);

        // Energy has the same form, with 0.057410102% of India's GDP for each degree.
        double ratio = costs["scc_labor_2pct[IND]"].Single() / costs["scc_energy_2pct[IND]"].Single();
        Assert.Equal(LaborDamage.LossPerDegree / 0.00057410102, ratio, 1e-6);
        double ofSectors = GiveInputs.Sectors.Append("labor").Sum(sector => costs[$"scc_{sector}_2pct"].Single());
        Assert.Equal(ofSectors, costs["scc_2pct"].Single(), 1e-6);
        Assert.DoesNotContain(model.Warnings, warning => warning.Contains("labor"));
    }

    [Theory]
    [InlineData("""Add "labor" to modules.economy.sectors""", Labor)]
    [InlineData("has to count from around 2000", "modules.rebased.from=1850", "modules.rebased.to=1900")]
    [InlineData("has to count from before industry", "modules.energy.connect.temperature=rebased_temperature")]
    [InlineData(
        "counts warming from 2000",
        """modules.damage={ "use": "damage.polynomial", "connect": { "temperature": "rebased_temperature" } }"""
    )]
    [InlineData("a part of the world is missing")]
    public void Doubtful_wiring_gets_a_warning(string message, params string[] set) =>
        Assert.Contains(Small(set).Warnings, warning => warning.Contains(message));

    [Fact]
    public async Task A_world_function_beside_the_sectors_gets_a_warning()
    {
        const string Damage = """modules.damage={ "use": "damage.polynomial", "preset": "dice2016r2" }""";

        StudyResult result = await TestEngine.RunAsync(
            "give",
            "co2",
            GiveInputs.Simulate,
            ThreeCountries,
            "time.end=2030",
            Damage
        );

        Assert.Contains(result.Warnings, warning => warning.Message.Contains("Set 'sectors' to []"));
        double ofParts = GiveInputs.Sectors.Append("aggregate").Sum(part => result.Value($"damage_{part}[IND]", 2030));
        Assert.Equal(ofParts, result.Value("damage_total[IND]", 2030), 1e-9);
    }

    [Theory]
    [InlineData("'energy' would count twice", "modules.economy.sectors[+]=energy")]
    [InlineData("gives damage_total itself", "modules.economy.sectors[+]=total")]
    [InlineData("needs 'damage_labor'", "modules.economy.sectors[+]=labor")]
    [InlineData("IND is put in 'asia', which is no energy_region", "modules.energy.energy_region[IND]=asia")]
    [InlineData("needs 'ocean_heat_content'", Sea, TwoLayers)]
    [InlineData("known only for 1850 to 2025", Sea, "modules.sea.start=1750")]
    [InlineData("steps of one year", Sea, "modules.sea.step=5")]
    [InlineData("the baseline is 1995 to 2005, but the module runs from 2000", "modules.rebased.start=2000")]
    [InlineData(
        "Set its 'start' to 1880",
        """modules.damage={ "use": "damage.polynomial", "preset": "howard-sterner", "start": 2020 }"""
    )]
    public void What_does_not_fit_is_refused(string message, params string[] set) =>
        Assert.Contains(message, Assert.ThrowsAny<InputException>(() => Small(set)).Message);

    [Fact]
    public void Another_climate_drives_the_same_damages()
    {
        GiveModel model = Small(TwoLayers);

        double warmingRatio = model.Value("temperature", 2100) / Usual.Value.Value("temperature", 2100);
        Assert.NotEqual(1, warmingRatio, 0.01);
        Assert.Equal(
            warmingRatio,
            model.Value("damage_mortality", 2100) / Usual.Value.Value("damage_mortality", 2100),
            1e-12
        );
    }

    [Fact]
    public void Steps_of_five_years_give_the_damages_of_their_first_years()
    {
        GiveModel model = Small("time.step=5", "modules.rebased.step=1");

        Assert.Equal(57, model.Simulate("damage_total").Length);
        Assert.Equal(Usual.Value.Value("damage_total", 2150), model.Value("damage_total", 2150), 1e-9);
    }

    [Fact]
    public void A_country_that_is_moved_changes_its_region_for_the_engine_too()
    {
        GiveModel model = Small("modules.agriculture.farm_region[CAN]=fund_usa");

        double LostShare(string country) =>
            model.Value($"damage_agriculture[{country}]", 2100) / model.Value($"gdp[{country}]", 2100);
        Assert.Equal(LostShare("USA"), LostShare("CAN"), 1e-15);
        Assert.Equal("fund_usa", model.Model.Dimensions.FindMembership("country", "farm_region")!.GroupOf["CAN"]);
    }

    [Fact]
    public void Only_a_stated_grouping_adds_totals_and_a_column()
    {
        GiveModel stated = Small(
            """dimensions.country={ "USA": { "farm_region": "fund_usa" }, "CAN": { "farm_region": "fund_usa" } }"""
        );

        Assert.Equal(stated.Value("gdp", 2050), stated.Value("gdp[fund_usa]", 2050));
        Assert.DoesNotContain(Usual.Value.Model.Quantities, quantity => quantity.Name.Contains("fund_"));
        Assert.Equal(["country"], new ResultNames(Usual.Value.Model, []).Dimensions);
    }

    [Fact]
    public async Task A_baseline_between_periods_is_the_mean_of_its_years()
    {
        StudyResult result = await TestEngine.RunJsonAsync(
            """
            { "version": 1, "time": { "start": 1990, "end": 2020, "step": 10 },
              "inputs": { "temperature": { "unit": "K", "values": { "1990": 0, "2020": 3 } } },
              "modules": { "rebased": { "use": "impact.rebased_temperature", "from": 1993, "to": 2005 } } }
            """
        );

        // On a straight line, the mean is the value of the middle year, 1999.
        Assert.Equal(-0.9, result.Value("rebased_temperature", 1990), 1e-12);
        Assert.Equal(2.1, result.Value("rebased_temperature", 2020), 1e-12);
    }

    [Fact]
    public void Random_land_water_has_the_stated_spread()
    {
        double[] levels =
        [
            .. Small(Sea, "modules.sea.preset=random-land-water")
                .Simulate("sea_level_land_water")
                .Where(row => row.Year >= 2018)
                .Select(row => row.Value),
        ];

        double[] deviations = [.. levels.Zip(levels.Skip(1), (before, after) => after - before - 0.0003)];
        double standardError = 0.00018 / Math.Sqrt(2 * deviations.Length);
        Assert.Equal(0, levels[0]);
        Assert.Equal(0.00018, Math.Sqrt(deviations.Average(deviation => deviation * deviation)), 4 * standardError);
    }

    [Fact]
    public void Sea_level_that_starts_later_continues_the_run_of_its_initial_values()
    {
        GiveModel model = Small([
            .. GiveInputs.CentralFair,
            Sea,
            """modules.late={ "use": "sea_level.brick", "start": 2020 }""",
        ]);

        // The initial values have five digits, and the rebound of one year is left out.
        Assert.Equal(model.Value("sea.sea_level", 2100), model.Value("late.sea_level", 2100), 1e-4);
    }

    [Fact]
    public async Task An_optimization_keeps_a_limit_on_sea_level()
    {
        const string Limit = """study.limits=[{ "quantity": "sea_level", "max": { "2100": 0.76 } }]""";

        StudyResult result = await TestEngine.RunAsync("dice-fair", "optimal", Sea, "modules.sea.start=2015", Limit);

        Assert.Equal(0.76, result.Value("sea_level", 2100), 1e-6);
    }

    private static GiveModel Small(params string[] set) => new([ThreeCountries, .. set]);
}
