namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>
/// Oracles with a cap in every decade on a climate without gradients, against exact gradients on its generic twin.
/// </summary>
public class StepSlopesTests
{
    private const string Config = "oracle-simple";
    private const string Limited = "temperature-2.5";
    private const string PlainClimate = """modules.climate={"use":"test.plain_climate"}""";
    private const string Area =
        """modules.impact={"use":"impact.area_over_threshold","threshold":3,"area_limit":0.5}""";

    /// <summary>That of the config, as a share of the cost.</summary>
    private const double Tolerance = 0.0005;

    [Theory]
    [InlineData("""{"quantity":"temperature","max":2.5}""")]
    [InlineData("""{"quantity":"temperature","max":1.5,"from":2105}""")]
    [InlineData("""{"quantity":"temperature","max":{"2105":1.6,"2185":2.5}}""")]
    public async Task Step_responses_find_the_optimum_that_exact_gradients_find(string limit)
    {
        string limits = $"study.limits=[{limit}]";

        StudyResult exact = await TestEngine.RunAsync(Config, Limited + "-direct", TestConfigs.GenericTwin, limits);
        StudyResult stepped = await TestEngine.RunAsync(Config, Limited, PlainClimate, limits);

        Assert.Equal("step responses", stepped.Notes["slopes"]);
        Assert.InRange(stepped.Value("policy_cost") / exact.Value("policy_cost"), 1 - 1e-6, 1 + Tolerance);
        Assert.Equal(stepped.Series("temperature"), stepped.Series("temperature_actual"));
    }

    [Fact]
    public async Task Step_responses_take_fewer_years_than_a_run_for_each_cap()
    {
        StudyResult stepped = await TestEngine.RunAsync(Config, Limited, PlainClimate);
        StudyResult differenced = await TestEngine.RunAsync(Config, Limited, PlainClimate, "study.slopes=differences");

        Assert.Equal("differences", differenced.Notes["slopes"]);
        Assert.Equal(1, stepped.Value("policy_cost") / differenced.Value("policy_cost"), Tolerance);
        Assert.True(stepped.Value("climate_years") < differenced.Value("climate_years"));
    }

    [Fact]
    public async Task A_few_caps_take_differences()
    {
        StudyResult result = await TestEngine.RunAsync(Config, Limited, TestConfigs.PlainOracle);

        Assert.Equal("differences", result.Notes["slopes"]);
    }

    [Fact]
    public async Task A_limit_that_no_policy_meets_is_infeasible()
    {
        StudyResult result = await TestEngine.RunAsync(
            Config,
            Limited,
            PlainClimate,
            """study.limits[0].max={"2015":-1}"""
        );

        Assert.Equal(Outcome.Infeasible, result.Outcome);
        Assert.Contains("No policy keeps temperature at or below -1 K in 2015", result.Summary);
    }

    [Fact]
    public async Task A_limit_that_caps_cannot_hold_falls_back_on_differences_and_is_named()
    {
        // Warming early makes room under a limit on the gain after 2050, but no cap can push the economy up.
        StudyResult result = await TestEngine.RunAsync(
            Config,
            Limited,
            PlainClimate,
            """study.limits=[{"quantity":"temperature","max":1,"since":2050}]"""
        );

        Assert.StartsWith("differences, because", result.Notes["slopes"]);
        Assert.Contains(result.Warnings, warning =>
            warning.Message.Contains("own path breaks the limit on temperature")
        );
        Assert.Contains("The policy breaks a limit", result.Summary);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.75)]
    public async Task A_limit_on_the_area_itself_gives_the_policy_of_the_limit_on_its_quantile(double share)
    {
        StudyResult onArea = await TestEngine.RunAsync(
            Config,
            Limited,
            PlainClimate,
            Area,
            $$"""study.limits=[{"quantity":"area_over_threshold","max":{{share}}}]"""
        );
        StudyResult onQuantile = await TestEngine.RunAsync(
            Config,
            Limited,
            PlainClimate,
            Area,
            $"modules.impact.area_limit={share}",
            """study.limits=[{"quantity":"warming_quantile","max":3}]"""
        );

        Assert.True(onArea.Value("policy_cost") > 0);
        Assert.Equal(onQuantile.Value("welfare"), onArea.Value("welfare"), 1e-9);
        Assert.InRange(onArea.Series("area_over_threshold_actual").Max(), 0, share);
    }

    [Fact]
    public async Task A_limit_on_the_quantile_at_another_threshold_than_the_areas_is_named()
    {
        StudyResult result = await TestEngine.RunAsync(
            Config,
            Limited,
            PlainClimate,
            Area,
            """study.limits=[{"quantity":"warming_quantile","max":3.5}]"""
        );

        Assert.Contains(result.Warnings, warning => warning.Message.Contains("modules.impact.threshold is 3 K"));
    }

    [Theory]
    [InlineData("study.warm_start=false")]
    [InlineData("study.slopes=differences")]
    public void A_key_that_would_void_the_step_responses_is_refused(string change)
    {
        string[] set = ["study.step_responses=2", change];

        var error = Assert.Throws<InputException>(() =>
            Experiment.Load(Repository.Config(Config), [Limited], set, TestEngine.Catalog)
        );

        Assert.Contains("Remove one of the two", error.Message);
    }
}
