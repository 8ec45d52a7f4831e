namespace CouplingEngine.Engine.Tests.Regions;

/// <summary>At a price p, region A abates 4 p/100 of its 4 GtC, and B abates 6 p/300 of its 6.</summary>
public class WorldPolicyTests
{
    [Theory]
    [InlineData(12, "", 0)]
    [InlineData(10, "", 0)]
    [InlineData(9.999999, "", 1e-6 / 0.06)]
    [InlineData(7, "", 50)]
    [InlineData(4, "", 100)]
    [InlineData(2, "", 200)]
    [InlineData(1e-9, "", 300 - 1e-9 / 0.02)]
    [InlineData(0, "", 300)]
    [InlineData(7, """, "floor": { "B": 0.5 } """, 0)]
    [InlineData(6, """, "floor": { "B": 0.5 } """, 25)]
    [InlineData(3, """, "floor": { "B": 0.5 } """, 100)]
    [InlineData(2, """, "floor": { "B": 0.5 } """, 200)]
    [InlineData(7, """, "top": { "A": 0.25 } """, 100)]
    public async Task The_permit_price_is_the_lowest_that_keeps_the_cap(double cap, string economyKeys, double price)
    {
        StudyResult result = await TestEngine.RunJsonAsync(Config(Market(cap), economyKeys));

        Assert.Equal(price, result.Value("permit_price", 2000), 1e-9);
        Assert.Equal(0, result.Value("permit_income", 2000), 1e-12);
        Assert.DoesNotContain(result.Warnings, warning => warning.Message.Contains("'cap'"));
    }

    [Theory]
    [InlineData("", 0.5)]
    [InlineData(""", "permit_share": { "A": 0.1, "B": 0.9 } """, 0.1)]
    public async Task A_region_sells_the_permits_that_it_does_not_need(string keys, double shareOfA)
    {
        StudyResult result = await TestEngine.RunJsonAsync(Config(Market(7) + keys));

        // At 50 dollars a ton, A emits 2 GtC.
        Assert.Equal(50 * (shareOfA * 7 - 2) / 1000, result.Value("permit_income[A]", 2000), 1e-12);
    }

    [Theory]
    [InlineData("""{ "A": 0.5, "B": 0.6 }""", "in 2000 the shares sum to 1.1")]
    [InlineData("""{ "A": 1 }""", "there is no share for B")]
    public void Shares_that_are_no_whole_are_refused(string shares, string message)
    {
        string config = Config($"""{Market(7)}, "permit_share": {shares}""");

        Assert.Contains(message, Assert.Throws<InputException>(() => TestEngine.Model(config)).Message);
    }

    [Fact]
    public async Task A_cap_that_no_price_attains_gets_a_warning()
    {
        StudyResult result = await TestEngine.RunJsonAsync(Config(Market(2), """, "top": 0.5 """));

        Assert.Equal(150, result.Value("permit_price", 2000), 1e-9);
        Assert.Contains(result.Warnings, warning => warning.Message.Contains("emissions differ from 'cap'"));
    }

    [Fact]
    public async Task The_best_world_price_is_the_damage_of_a_ton()
    {
        string config = Config(""" "use": "policy.world_price" """, study: """ "optimize", "minimize": "loss" """);

        Assert.Equal(30, (await TestEngine.RunJsonAsync(config)).Value("world_price", 2000), 1e-4);
    }

    [Theory]
    [InlineData(100, "backstop_ratio[EU]")]
    [InlineData(6, "backstop_ratio[EU]")]
    [InlineData(0.5, "backstop_ratio[EU]")]
    [InlineData(0, "backstop_price")] // The EU ties with Japan for the dearest backstop, so its ratio has a kink.
    public void Gradients_through_the_market_agree_with_differences(double cap, string backstop)
    {
        Model model = TestEngine.Example("rice2010", "trading", $"modules.policy.cap={cap}", "time.end=2105");
        string[] paths = [$"economy.{backstop}", "economy.abatement_exponent", "economy.income_growth[China]"];
        ParameterRef[] parameters = [.. paths.Select(path => ParameterRef.Find(model, path, TestEngine.Json("{}")))];
        int[] targets = [model.Quantity("permit_price").Slot(5), model.Quantity("consumption[India]").Slot(9)];
        var plan = new Plan(model, parameters.Select(parameter => parameter.Independent), targets);
        double[] point = [.. parameters.Select(parameter => parameter.Value)];

        using var run = GradientRun.Create(plan, default);
        run.Evaluate(point, new double[targets.Length]);
        double[][] jacobian = run.Jacobian();

        const double Change = 1e-6;
        for (int parameter = 0; parameter < point.Length; parameter++)
        {
            double[] above = TargetsWith(parameter, Change);
            double[] below = TargetsWith(parameter, -Change);
            for (int target = 0; target < targets.Length; target++)
            {
                double slope = (above[target] - below[target]) / (2 * Change);
                Assert.Equal(slope, jacobian[target][parameter], 1e-6 * (1 + Math.Abs(slope)));
            }
        }

        double[] TargetsWith(int parameter, double change)
        {
            double[] moved = [.. point];
            moved[parameter] += change;
            var values = new double[targets.Length];
            run.Evaluate(moved, values);
            return values;
        }
    }

    [Fact]
    public async Task Saving_can_be_optimized_under_a_cap()
    {
        const string Optimize = """study={ "kind": "optimize", "maximize": "welfare" }""";
        StudyResult given = await Examples.ResultAsync("rice2010", "trading");
        StudyResult optimized = await TestEngine.RunAsync("rice2010", "trading", Optimize);

        Assert.True(optimized.Value("welfare") > given.Value("welfare"));
        Assert.Equal(8 * Math.Pow(0.8, 4), optimized.Value("emissions_industrial", 2055), 1e-9);
        Assert.Empty(optimized.Warnings);
    }

    private static string Market(double cap) => $""" "use": "policy.permit_market", "cap": {cap} """;

    private static string Config(string policy, string economyKeys = "", string study = "\"simulate\"") =>
        $$"""
            {
              "version": 1,
              "time": { "start": 2000, "step": 10, "end": 2000 },
              "dimensions": { "region": { "A": { "size": 4, "cost": 100 }, "B": { "size": 6, "cost": 300 } } },
              "modules": { "economy": { "use": "test.quadratic_economy"{{economyKeys}} }, "policy": { {{policy}} } },
              "study": { "kind": {{study}} }
            }
            """;
}
