namespace CouplingEngine.Engine.Tests.Questions;

public class LimitCostTests
{
    private const string Warming = """{"quantity":"temperature","max":3}""";
    private const string EarlyCarbon = """{"quantity":"cumulative_carbon","max":{"2040":500}}""";

    [Theory]
    [InlineData("dice2016r", "optimal", 5, "trillion USD2010")]
    [InlineData("oracle-simple", "temperature-2.5-direct", 10, "trillion USD1990")]
    public async Task The_cost_is_the_discounted_consumption_that_is_given_up(
        string config,
        string caseName,
        int step,
        string money
    )
    {
        StudyResult free = await TestEngine.RunAsync(config, caseName, "study.limits=[]");
        StudyResult limited = await TestEngine.RunAsync(config, caseName, $"study.limits=[{Warming}]");

        Assert.Equal(free.Value("welfare") - limited.Value("welfare"), limited.Value("policy_cost"), 1e-5);

        // The trapezoid rule on marginal utility, which is exact to second order in the change of consumption.
        double[] before = free.Series("consumption");
        double[] after = limited.Series("consumption");
        double[] priceBefore = free.Series("marginal_utility");
        double[] priceAfter = limited.Series("marginal_utility");
        double givenUp = 0;
        double total = 0;
        for (int period = 0; period < before.Length; period++)
        {
            double meanPrice = (priceBefore[period] + priceAfter[period]) / 2;
            givenUp += step * (before[period] - after[period]) * meanPrice / priceBefore[0];
            total += step * before[period] * priceBefore[period] / priceBefore[0];
        }

        Assert.Equal(1, limited.Value("policy_cost_present_value") / givenUp, 0.005);
        Assert.Equal(1, limited.Value("policy_cost_share") / (givenUp / total), 0.005);
        Assert.Equal(money, limited.Rows.Single(row => row.Variable == "policy_cost_present_value").Unit);
        Assert.Contains($"{money} in present value", limited.Summary);
    }

    [Theory]
    [InlineData("policy_cost_present_value")]
    [InlineData("policy_cost_share")]
    public async Task Oracles_and_the_optimizer_give_the_same_cost(string cost)
    {
        StudyResult oracle = await Examples.ResultAsync("oracle-simple", "temperature-2.5");
        StudyResult direct = await Examples.ResultAsync("oracle-simple", "temperature-2.5-direct");

        // The config's tolerance.
        Assert.Equal(1, oracle.Value(cost) / direct.Value(cost), 0.0005);
    }

    [Fact]
    public async Task Each_of_two_limits_that_bind_has_the_cost_that_it_would_have_alone()
    {
        StudyResult both = await TestEngine.RunAsync("dice2016r", "optimal", $"study.limits=[{Warming},{EarlyCarbon}]");

        string[] limits = [Warming, EarlyCarbon];
        foreach (var (index, limit) in limits.Index())
        {
            StudyResult alone = await TestEngine.RunAsync("dice2016r", "optimal", $"study.limits=[{limit}]");
            double listed = both.Value("policy_cost_present_value", subcase: $"limits[{index}]");
            Assert.Equal(1, listed / alone.Value("policy_cost_present_value"), 1e-5);
            Assert.True(listed < both.Value("policy_cost_present_value"));
        }
    }

    [Fact]
    public async Task Oracles_too_give_the_cost_of_each_limit_alone()
    {
        const string Second = """study.limits[1]={"quantity":"forcing","max":3,"until":2105}""";

        StudyResult oracle = await TestEngine.RunAsync("oracle-simple", "temperature-2.5", Second);
        StudyResult direct = await TestEngine.RunAsync("oracle-simple", "temperature-2.5-direct", Second);

        Assert.All(["limits[0]", "limits[1]"], entry =>
        {
            double byOracles = oracle.Value("policy_cost_share", subcase: entry);
            double byOptimizer = direct.Value("policy_cost_share", subcase: entry);
            Assert.Equal(1, byOracles / byOptimizer, 0.0005);
        });
    }

    [Fact]
    public async Task A_limit_that_does_not_bind_is_said_to_cost_nothing()
    {
        StudyResult result = await TestEngine.RunAsync("dice2016r", "below-3", "study.limits[0].max=9");

        Assert.Equal(0, result.Value("policy_cost_present_value"));
        Assert.Contains("costs nothing", result.Summary);
    }

    [Fact]
    public async Task A_sweep_over_a_limit_records_welfare_and_every_form_of_the_cost()
    {
        StudyResult result = await TestEngine.RunAsync(
            "oracle-simple",
            "temperature-2.5",
            """
            study={ "kind": "sweep", "over": { "study.limits[0].max": [2.5, 3] },
                    "study": { "kind": "oracle", "maximize": "welfare", "coupling": { "quantity": "carbon_atmosphere" },
                               "limits": [{ "quantity": "temperature", "max": 2.5 }] } }
            """
        );

        Assert.Equal("welfare", result.Rows[0].Variable);
        Assert.All(["policy_cost", "policy_cost_present_value", "policy_cost_share"], cost =>
            Assert.True(result.Series(cost)[0] > result.Series(cost)[1])
        );
    }
}
