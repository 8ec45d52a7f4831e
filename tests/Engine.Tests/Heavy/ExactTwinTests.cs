using static CouplingEngine.Engine.Tests.Heavy.HeavyDice;

namespace CouplingEngine.Engine.Tests.Heavy;

/// <summary>A search with plain modules has to find what exact gradients find for the same equations.</summary>
public sealed class ExactTwinTests
{
    private const double WelfareTolerance = 0.001;

    [Theory]
    [InlineData("climate", false)]
    [InlineData("damage", false)]
    [InlineData("carbon climate", false)]
    [InlineData("climate damage", false)]
    [InlineData("carbon climate damage", false)]
    [InlineData("carbon, climate, damage", false)]
    [InlineData("carbon climate damage", true)]
    [InlineData("carbon, climate", true)]
    public async Task The_optimum_takes_at_most_25_real_runs(string modules, bool readsWholePaths)
    {
        string keys = Counting(out Func<int> runsBegun) + (readsWholePaths ? ",\"whole\":true" : "");
        StudyResult exact = await Examples.ResultAsync("dice2016r", "optimal");

        StudyResult found = await RunAsync(Swap(modules, keys));

        Assert.Equal(exact.Value("welfare"), found.Value("welfare"), WelfareTolerance);
        Assert.InRange(found.Value("real_runs"), 1, 25);
        Assert.InRange(runsBegun(), found.Value("real_runs"), modules.Split(", ").Length * found.Value("real_runs"));
        Assert.InRange(found.Value("climate_years") / found.Value("real_runs"), 250, 495);
        Assert.InRange(found.Value("scc_error", 2025) / found.Value("scc", 2025), 0, 0.02);
        Assert.Empty(found.Warnings);
        AssertSocialCostsAreWithinTheirErrors(exact, found);
    }

    [Theory]
    [InlineData("carbon climate")]
    [InlineData("climate damage")]
    public async Task A_limit_holds_on_the_real_path_and_has_its_cost(string modules)
    {
        StudyResult exact = await Examples.ResultAsync("dice2016r", "below-3");

        StudyResult found = await RunAsync([.. Swap(modules), Below3]);

        Assert.InRange(found.Series("temperature").Max(), 2.999, 3 + 1e-6);
        Assert.Equal(exact.Value("welfare"), found.Value("welfare"), WelfareTolerance);
        Assert.Equal(exact.Value("policy_cost"), found.Value("policy_cost"), WelfareTolerance);
        Assert.Equal(1, found.Series("cap_multiplier").Sum() / exact.Series("cap_multiplier").Sum(), 0.02);
        AssertSocialCostsAreWithinTheirErrors(exact, found);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_reported_paths_are_a_simulation_of_the_reported_policy(bool readsWholePaths)
    {
        StudyResult found = await RunAsync(Swap("carbon climate", readsWholePaths ? ",\"whole\":true" : ""));

        StudyResult simulated = await RunAsync([
            .. Swap("carbon climate"),
            "study=null",
            Fix("control_rate"),
            Fix("savings_rate"),
        ]);

        Assert.All(simulated.Rows, row =>
            Assert.Equal(row.Value, found.Value(row.Variable, row.Year), 1e-7 * (1 + Math.Abs(row.Value)))
        );

        string Fix(string control)
        {
            var values = found
                .Rows.Where(row => row.Variable == control)
                .Select(row => $"\"{row.Year}\":{row.Value:R}");
            return $"modules.economy.{control}={{{string.Join(',', values)}}}";
        }
    }

    [Theory]
    [InlineData(1, "[]")]
    [InlineData(5, """[{"quantity":"sea_level","max":{"2195":0.8}}]""")]
    [InlineData(10, """[{"quantity":"temperature","max":3}]""")]
    public async Task Three_gases_in_other_units_and_steps_give_warming_and_sea_level(int step, string limits)
    {
        string[] With(string climate) =>
            [
                "time.end=2255",
                "modules.carbon=null",
                """modules.gases={"use":"test.other_gases"}""",
                $$"""modules.climate={"use":"{{climate}}","step":{{step}}}""",
                $"study.limits={limits}",
            ];
        StudyResult exact = await RunAsync(With("test.gas_climate"));

        StudyResult found = await RunAsync(With("test.plain_gas_climate"));

        Assert.Equal(exact.Value("welfare"), found.Value("welfare"), WelfareTolerance);
        Assert.Equal(exact.Value("sea_level", 2195), found.Value("sea_level", 2195), 0.002);
        Assert.Equal(1, found.Value("scc", 2025) / exact.Value("scc", 2025), 0.01);
        Assert.Matches("emissions_total.*emissions_ch4.*emissions_n2o", found.Notes["slopes"]);
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5)]
    public async Task A_limit_on_a_count_of_cells_is_the_limit_on_its_quantile(double modulesShare)
    {
        static Task<StudyResult> WithLimitAsync(string quantity, double max, double share) =>
            TestEngine.RunAsync(
                "oracle-simple",
                "temperature-2.5-direct",
                """modules.climate={"use":"test.plain_climate"}""",
                $$"""modules.impact={"use":"impact.area_over_threshold","threshold":2.5,"area_limit":{{share}}}""",
                $$"""study.limits=[{"quantity":"{{quantity}}","max":{{max}}}]"""
            );
        StudyResult onQuantile = await WithLimitAsync("warming_quantile", max: 2.5, share: 0.25);

        StudyResult onArea = await WithLimitAsync("area_over_threshold", max: 0.25, modulesShare);

        Assert.True(onArea.Value("policy_cost") > 0);
        Assert.Equal(onQuantile.Value("welfare"), onArea.Value("welfare"));
        Assert.Equal(modulesShare != 0.25, onArea.Warnings.Exists(warning => warning.Message.Contains("'area_limit'")));
    }

    [Fact]
    public async Task Limits_that_cannot_be_met_give_the_same_lowest_attainable_value()
    {
        const string Below2 = """study.limits=[{"quantity":"temperature","max":2}]""";
        StudyResult exact = await RunAsync(Below2);

        StudyResult found = await RunAsync([.. Swap("carbon climate"), Below2]);

        Assert.Equal(Outcome.Infeasible, found.Outcome);
        Assert.Equal(exact.Headline[0].Value, found.Headline[0].Value, 1e-4);
    }

    [Theory]
    [InlineData("", "[]")]
    [InlineData("climate", "[]")]
    [InlineData("climate damage", """[{"quantity":"temperature","max":2.8}]""")]
    public async Task The_oracle_method_weighs_damages_too(string modules, string limits)
    {
        string[] problem = ["time.end=2115", $"study.limits={limits}"];
        string[] oracle = ["study.kind=oracle", """study.coupling={"quantity":"concentration"}"""];
        StudyResult exact = await RunAsync(problem);

        StudyResult found = await RunAsync([.. problem, .. oracle, .. modules == "" ? [] : Swap(modules)]);

        // The master stops within 0.1% of the cost of the limits.
        double tolerance = WelfareTolerance + 0.001 * found.Value("policy_cost");
        Assert.Equal(exact.Value("welfare"), found.Value("welfare"), tolerance);
        Assert.Equal(exact.Series("temperature").Max(), found.Series("temperature").Max(), 0.005);
        Assert.Equal(0, found.Value("certified"));
        Assert.Empty(found.Warnings);
    }

    private static void AssertSocialCostsAreWithinTheirErrors(StudyResult exact, StudyResult found)
    {
        for (int year = 2015; year <= 2150; year += 5)
        {
            Assert.Equal(exact.Value("scc", year), found.Value("scc", year), found.Value("scc_error", year));
        }
    }
}
