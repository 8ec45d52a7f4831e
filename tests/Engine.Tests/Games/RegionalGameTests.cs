namespace CouplingEngine.Engine.Tests.Games;

/// <summary>
/// Games on RICE beyond its reference cases, held against their first-order conditions and exact twins.
/// </summary>
public class RegionalGameTests
{
    private static readonly string[] Regions = ["Rich", "Emerging", "Developing"];

    /// <summary>The climate of DICE-2016R from 2005, which <c>test.dice_parts</c> has without gradients.</summary>
    private const string ExactClimate = """
        modules.climate={"use":"climate.two_layer","initial_temperature":0.85,"initial_deep_temperature":0.0068}
        """;

    private const string HeavyClimate = """modules.climate={"use":"test.dice_parts","parts":"climate"}""";

    [Theory]
    [InlineData("modules.economy.time_preference=0.001", "modules.climate.sensitivity=6")]
    [InlineData("modules.economy.time_preference=0.03", "modules.economy.inequality_aversion=1")]
    [InlineData("""study.coalition=["India","Africa","OthAsia","China"]""", "modules.climate.sensitivity=2")]
    public async Task A_region_that_plays_alone_abates_up_to_its_own_social_cost(params string[] changes)
    {
        StudyResult result = await TestEngine.RunAsync("rice2010", "nash", changes);

        foreach (string region in (string[])["US", "Russia", "LatAm"])
        {
            Assert.Equal(
                1,
                result.Value($"carbon_price[{region}]", 2055) / result.Value($"regional_scc[{region}]", 2055),
                tolerance: 1e-6
            );
            Assert.InRange(result.Value($"deviation_gain[{region}]"), 0, 1e-6);
        }
    }

    [Fact]
    public async Task The_coalition_of_all_is_the_optimum_of_their_sum()
    {
        StudyResult game = await RunAsync("""study.coalition=["Rich","Emerging","Developing"]""");
        StudyResult optimum = await RunAsync("""study={"kind":"optimize","maximize":"regional_welfare"}""");

        Assert.All(Regions, region =>
            Assert.Equal(
                optimum.Value($"control_rate[{region}]", 2055),
                game.Value($"control_rate[{region}]", 2055),
                tolerance: 1e-6
            )
        );
    }

    [Fact]
    public async Task A_climate_without_gradients_gives_the_equilibria_of_its_exact_twin()
    {
        const string Coalition = """study.coalition=["Rich","Emerging"]""";
        StudyResult exact = await RunAsync(ExactClimate, Coalition);
        StudyResult heavy = await RunAsync(HeavyClimate, Coalition);

        Assert.InRange(heavy.Value("real_runs"), 1, 60);
        foreach (string region in Regions)
        {
            Assert.Equal(
                1,
                heavy.Value($"carbon_price[{region}]", 2055) / exact.Value($"carbon_price[{region}]", 2055),
                tolerance: 0.01
            );
            Assert.Equal(
                1,
                heavy.Value($"membership_gain[{region}]") / exact.Value($"membership_gain[{region}]"),
                tolerance: 0.02
            );
        }
    }

    [Theory]
    [InlineData("""study={"kind":"game","maximize":"regional_welfare"}""")]
    [InlineData("""study={"kind":"optimize","maximize":"welfare"}""")]
    public async Task A_cap_that_ends_early_is_named_since_nobody_decides_the_later_years(string study)
    {
        StudyResult result = await RunAsync(
            study,
            """modules.policy={"use":"policy.permit_market","cap":{"2025":6,"2055":3}}"""
        );

        Assert.Contains(result.Warnings, warning => warning.Message.Contains("modules.policy.cap ends in 2055"));
        Assert.Contains("control_rate given", result.Summary);
    }

    [Fact]
    public async Task A_control_without_effect_makes_no_second_equilibrium()
    {
        StudyResult result = await RunAsync("modules.economy.emissions_initial[Developing]=0");

        Assert.Equal(Outcome.Done, result.Outcome);
        Assert.Empty(result.Warnings);
    }

    /// <summary>Nobody can abate in 2005, when the table gives that region 3.72 GtC a year.</summary>
    [Fact]
    public async Task A_limit_that_its_player_cannot_meet_is_infeasible()
    {
        StudyResult result = await RunAsync("""study.limits=[{"quantity":"emissions_industrial[Rich]","max":1}]""");

        Assert.Equal(Outcome.Infeasible, result.Outcome);
        Assert.Matches("Rich.*3.72", result.Summary);
    }

    [Fact]
    public async Task A_search_with_such_a_climate_is_refused()
    {
        var error = await Assert.ThrowsAsync<InputException>(() => RunAsync(HeavyClimate, "study.search=true"));

        Assert.Contains("would need real runs for every coalition", error.Message);
    }

    [Fact]
    public async Task A_free_control_of_the_whole_world_is_refused()
    {
        var error = await Assert.ThrowsAsync<InputException>(() => RunAsync("modules.policy.use=policy.world_price"));

        Assert.Contains("'world_price' is free, and belongs to no region", error.Message);
    }

    private static Task<StudyResult> RunAsync(params string[] changes) =>
        TestEngine.RunAsync("rice-three-regions", "nash", changes);
}
