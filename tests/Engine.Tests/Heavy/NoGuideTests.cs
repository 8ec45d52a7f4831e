using static CouplingEngine.Engine.Tests.Heavy.HeavyDice;

namespace CouplingEngine.Engine.Tests.Heavy;

/// <summary>Modules to which a response model is a poor guide, or none.</summary>
public sealed class NoGuideTests
{
    [Theory]
    [InlineData("climate", 0.5, 3)]
    [InlineData("climate", 0.3, 3.9)]
    [InlineData("carbon climate damage", 1, 3.5)]
    public async Task A_jump_that_the_answer_crosses_is_named(string modules, double jump, double threshold)
    {
        StudyResult result = await RunAsync(Swap(modules, $",\"jump\":{jump},\"threshold\":{threshold}"));

        AssertNotConverged(result, "jumps by about");
    }

    [Fact]
    public async Task A_jump_that_only_the_start_crosses_is_a_warning()
    {
        StudyResult exact = await Examples.ResultAsync("dice2016r", "optimal");

        StudyResult result = await RunAsync(Swap("climate", ",\"jump\":1,\"threshold\":4.5"));

        Assert.Equal(exact.Value("welfare"), result.Value("welfare"), 0.001);
        Assert.Contains("'climate.temperature' jumps by about", Assert.Single(result.Warnings).Message);
    }

    [Theory]
    [InlineData(",\"noise\":0.05", "scatter")]
    [InlineData(",\"unseeded_noise\":0.001", "random stream")]
    public async Task Noise_that_hides_the_optimum_is_named(string keys, string cause) =>
        AssertNotConverged(await RunAsync(Swap("climate", keys)), cause);

    [Theory]
    [InlineData("optimal")]
    [InlineData("below-3")]
    public async Task Slight_noise_is_overcome_by_large_steps(string studyCase)
    {
        StudyResult exact = await Examples.ResultAsync("dice2016r", studyCase);

        StudyResult result = await TestEngine.RunAsync("dice2016r", studyCase, Swap("climate", ",\"noise\":0.001"));

        Assert.Contains("steps in climate.concentration", result.Notes["slopes"]);
        Assert.Equal(1, result.Value("scc", 2025) / exact.Value("scc", 2025), 0.02);
        Assert.InRange(
            exact.Series("temperature").Max() - result.Series("temperature").Max(),
            studyCase == "optimal" ? -0.02 : -1e-6,
            0.02
        );
    }

    [Fact]
    public async Task A_limit_short_of_a_tipping_point_gives_the_optimum_of_the_model_without_it()
    {
        const string Limit = """study.limits=[{"quantity":"temperature","max":3.7}]""";
        StudyResult exact = await RunAsync(Limit);

        StudyResult result = await RunAsync([.. Swap("carbon climate", ",\"release\":3,\"threshold\":3.8"), Limit]);

        Assert.Equal(exact.Value("welfare"), result.Value("welfare"), 0.001);
    }

    [Fact]
    public async Task A_rounded_output_can_be_held_to_a_dear_limit()
    {
        const string Limit = """study.limits=[{"quantity":"temperature","max":2.35}]""";
        StudyResult exact = await RunAsync(Limit);

        StudyResult result = await RunAsync([.. Swap("carbon climate", ",\"rounding\":0.001"), Limit]);

        // The widest tolerance is 0.5% of the stake, which is about twice the cost where damages offset the rest.
        Assert.InRange(result.Series("temperature").Max(), 2.34, 2.35 + 1e-6);
        Assert.Equal(exact.Value("welfare"), result.Value("welfare"), 0.01 * exact.Value("policy_cost"));
    }

    [Fact]
    public async Task A_smooth_module_that_the_response_model_cannot_describe_gets_finite_differences()
    {
        StudyResult result = await RunAsync(
            "time.end=2040",
            """modules.valley={"use":"test.valley"}""",
            "study.maximize=score"
        );

        // The score is highest where each period abates 0.1 more than the one before, from the fixed 0.03 of 2015.
        Assert.StartsWith("differences, because", result.Notes["slopes"]);
        Assert.Equal(0.53, result.Value("control_rate", 2040), 1e-3);
    }

    [Fact]
    public async Task A_module_that_fails_for_the_first_start_gets_another()
    {
        StudyResult exact = await Examples.ResultAsync("dice2016r", "optimal");

        StudyResult result = await RunAsync(Swap("climate", ",\"fails_above\":4.5"));

        Assert.Equal(exact.Value("welfare"), result.Value("welfare"), 0.001);
    }

    [Theory]
    [InlineData(",\"fails_above\":3.7")]
    [InlineData(",\"fails_below\":3")]
    public async Task A_module_that_fails_short_of_the_optimum_is_named(string keys) =>
        AssertNotConverged(await RunAsync(Swap("climate", keys)), "The warming is out of range.");

    [Fact]
    public async Task A_module_that_always_fails_fails_the_run_after_few_tries()
    {
        string keys = Counting(out Func<int> runsBegun) + ",\"fails_above\":0";

        StudyResult result = await RunAsync(Swap("climate", keys));

        Assert.Equal(Outcome.Failed, result.Outcome);
        Assert.Contains("failed in 2015: The warming is out of range.", result.Summary);
        Assert.InRange(runsBegun(), 1, 6);
    }

    [Fact]
    public async Task A_search_keeps_within_max_runs()
    {
        string keys = Counting(out Func<int> runsBegun);

        StudyResult result = await RunAsync([.. Swap("carbon climate", keys), "study.max_runs=8"]);

        AssertNotConverged(result, "Raise study.max_runs");
        Assert.InRange(runsBegun(), 1, 8);
    }

    [Theory]
    [InlineData("study.tolerance=0.01")]
    [InlineData("study.slopes=differences")]
    public async Task A_key_of_the_search_warns_where_all_modules_have_gradients(string key)
    {
        StudyResult result = await RunAsync(key);

        Assert.Contains(key.Split('=')[0], Assert.Single(result.Warnings).Message);
    }

    private static void AssertNotConverged(StudyResult result, string cause)
    {
        Assert.True(result.Outcome == Outcome.NotConverged, result.Summary);
        Assert.True(result.Summary.Contains(cause), result.Summary);
        Assert.Empty(result.Rows);
    }
}
