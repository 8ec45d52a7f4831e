namespace CouplingEngine.Engine.Tests.Plugins;

public class EconomyTests
{
    [Fact]
    public async Task The_last_saving_rates_follow_time_preference_unless_given()
    {
        double derived = await LastSavingAsync("modules.economy.time_preference=0.03");
        double given = await LastSavingAsync("modules.economy.final_saving_rate=0.2");

        Assert.Equal(0.3 * 0.104 / (0.1 + 0.004 * 1.45 + 0.03), derived, 1e-15);
        Assert.Equal(0.2, given);

        static async Task<double> LastSavingAsync(string change) =>
            (await TestEngine.RunAsync("dice2013r", "optimal", change)).Value("savings_rate", 2300);
    }

    [Fact]
    public async Task A_given_tax_is_the_carbon_price()
    {
        StudyResult result = await Examples.ResultAsync("dice2016r", "tax");

        Assert.Equal(50, result.Value("carbon_price", 2020), 1e-9);
        Assert.Equal(150, result.Value("carbon_price", 2060), 1e-9);
    }

    [Fact]
    public async Task A_users_own_series_replaces_a_law()
    {
        StudyResult result = await TestEngine.RunAsync(
            "dice2016r",
            "optimal",
            """modules.economy.population={"2015":4000,"2055":9000}"""
        );

        Assert.Equal(6000, result.Value("population", 2035), 1e-9);
        Assert.Equal(9000, result.Value("population", 2100));
    }

    [Fact]
    public async Task Dice2023_reports_the_social_cost_of_2020_as_its_authors_do() =>
        Assert.Equal(50.207, (await Examples.ResultAsync("dice2023", "optimal")).Value("scc_2020_as_published"), 0.05);

    /// <summary>
    /// The scale of the hazard that a probability stands for, from the exposures 116.32 and 12961 of the reference
    /// path.
    /// </summary>
    [Theory]
    [InlineData(2, "proportional", 2.579e-3)]
    [InlineData(12, "proportional", 2.315e-5)]
    [InlineData(2, "survival", 3.07e-3)]
    [InlineData(12, "survival", 2.75e-5)]
    public async Task Both_rules_turn_a_probability_into_a_hazard(int exponent, string rule, double scale)
    {
        string hazard = $$"""
            modules.hazard={ "use": "hazard.abrupt_change", "probability": 0.3,
                             "exponent": {{exponent}}, "rule": "{{rule}}" }
            """;

        StudyResult result = await TestEngine.RunAsync("kosugi2009", "no-hazard", "study=null", hazard);

        Assert.Equal(1, result.Value("hazard_scale") / scale, 0.002);
    }

    [Theory]
    [InlineData("dice1992")]
    [InlineData("dice2016r")]
    [InlineData("dice2023")]
    public async Task The_hazard_raises_abatement_in_any_vintage(string config)
    {
        StudyResult withoutHazard = await TestEngine.RunAsync(config, "optimal");
        StudyResult withHazard = await TestEngine.RunAsync(
            config,
            "optimal",
            """modules.hazard={"use":"hazard.abrupt_change","probability":0.05}""",
            "study.maximize=expected_welfare"
        );

        Assert.True(withHazard.Value("control_rate", 2065) > withoutHazard.Value("control_rate", 2065) + 0.01);
        Assert.True(withHazard.Value("expected_welfare") < withHazard.Value("welfare"));
    }
}
