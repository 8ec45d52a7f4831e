namespace CouplingEngine.Engine.Tests.Questions;

public class OracleTests
{
    private const string Config = "oracle-simple";
    private const string Limited = "temperature-2.5";

    /// <summary>The optimum of the limited case as one problem, from a separate implementation.</summary>
    private const double Optimum = 26802.926;

    [Fact]
    public async Task As_one_problem_the_limit_costs_what_it_should() =>
        Assert.Equal(Optimum, (await TestEngine.RunAsync(Config, Limited + "-direct")).Value("welfare"), 1e-3);

    [Theory]
    [InlineData("log")]
    [InlineData("linear")]
    public async Task The_master_comes_near_that_optimum_without_breaking_the_limit(string coordinates)
    {
        StudyResult result = await TestEngine.RunAsync(Config, Limited, $"study.coupling.coordinates={coordinates}");

        Assert.InRange(result.Value("welfare"), Optimum - 0.8, Optimum + 1e-3);
        Assert.Equal(27580.785, result.Value("welfare_uncapped"), 1e-3);
        Assert.InRange(result.Series("temperature").Max(), 2.49, 2.5);
        Assert.InRange(result.Series("temperature_actual").Max(), 2.49, 2.5 + 1e-9);
        Assert.Equal("local", result.Notes["optimality"]);
    }

    [Fact]
    public async Task A_linear_impact_gives_the_papers_starting_point_with_a_certificate()
    {
        StudyResult result = await Examples.ResultAsync(Config, "linear-impact-refit");

        foreach (var (year, carbon) in new[] { (2035, 918.26), (2085, 1168.78), (2135, 1422.76), (2185, 1521.5) })
        {
            Assert.Equal(carbon, result.Value("carbon_atmosphere", year), 0.05);
        }

        Assert.Equal("certified", result.Notes["optimality"]);

        StudyResult direct = await Examples.ResultAsync("rceg", "linear-impact-refit");

        Assert.True(result.Value("welfare_bound") >= direct.Value("welfare") - 1e-7);
    }

    [Fact]
    public async Task Every_oracle_call_crosses_the_bus()
    {
        await using var counting = new CountingTransport();
        var experiment = Experiment.Load(Repository.Config(Config), [Limited]);

        RunRecord run = await experiment.RunAsync(new RunOptions { Transport = counting });

        StudyResult result = run.Cases[0].Result;
        Assert.Equal(result.Value("economy_calls") + result.Value("impact_runs"), counting.Requests);
        Assert.True(counting.Requests >= 2 * result.Value("queries"));
    }

    [Fact]
    public async Task Caps_that_the_economy_cannot_meet_give_a_cut()
    {
        StudyResult result = await TestEngine.RunAsync(
            Config,
            Limited,
            "study.coupling.min=400",
            "study.coupling.start=500"
        );

        Assert.Contains(result.Tables[0].Rows, row => row[3].Text == "domain");
        Assert.InRange(result.Value("welfare"), Optimum - 0.8, Optimum + 1e-3);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Finite_differences_on_a_plain_module_find_the_optimum_of_its_generic_twin(bool warmStart)
    {
        string[] withTwin = [.. TestConfigs.PlainOracle, TestConfigs.GenericTwin];
        string[] withPlain =
        [
            .. TestConfigs.PlainOracle,
            warmStart ? "study.warm_start=true" : "study.warm_start=false",
        ];

        StudyResult exact = await TestEngine.RunAsync(Config, Limited, withTwin);
        StudyResult plain = await TestEngine.RunAsync(Config, Limited, withPlain);

        Assert.Equal(1, plain.Value("policy_cost") / exact.Value("policy_cost"), 0.002);
        Assert.True(plain.Value("temperature", 2185) <= 2.5);
        Assert.True(
            plain.Value("climate_years") < 190 * plain.Value("impact_runs"),
            "Perturbed runs share their start."
        );
    }

    [Fact]
    public async Task Two_limits_bind_at_once_as_in_the_direct_problem()
    {
        const string Both = """study.limits[1]={"quantity":"forcing","max":3,"until":2105}""";

        StudyResult oracle = await TestEngine.RunAsync(Config, Limited, Both);
        StudyResult direct = await TestEngine.RunAsync(Config, Limited + "-direct", Both);

        Assert.True(direct.Series("cap_multiplier_forcing").Max() > 0);
        Assert.True(direct.Series("cap_multiplier_temperature").Max() > 0);
        Assert.InRange(oracle.Value("welfare"), direct.Value("welfare") - 0.8, direct.Value("welfare") + 1e-3);
    }

    [Fact]
    public async Task A_limit_that_does_not_bind_costs_nothing()
    {
        StudyResult result = await TestEngine.RunAsync(Config, Limited, "study.limits[0].max=9");

        Assert.Equal(0, result.Value("policy_cost"), 1e-4);
    }

    [Theory]
    [InlineData("study.limits[0].max=0.3", Outcome.Infeasible)]
    [InlineData("study.max_queries=5", Outcome.NotConverged)]
    public async Task An_unfinished_search_reports_no_optimum(string change, Outcome outcome)
    {
        StudyResult result = await TestEngine.RunAsync(Config, Limited, change);

        Assert.Equal(outcome, result.Outcome);
        Assert.DoesNotContain(result.Rows, row => row.Variable == "welfare");
    }
}
