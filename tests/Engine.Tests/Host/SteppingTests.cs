using CouplingEngine.Bus;
using CsCheck;

namespace CouplingEngine.Engine.Tests.Host;

public class SteppingTests
{
    [Fact]
    public void Resampling_conserves_the_total_of_a_flow() =>
        Gen.Select(Gen.Int[1, 12], Gen.Int[1, 12], Gen.Double[-5, 20].Array[12])
            .Sample(
                (from, to, rates) =>
                {
                    var source = new Clock(2000, from, to);
                    double MeanRate(int period) =>
                        Resampling.Flow(source, 2000 + period * to, to).Sum(term => term.Weight * rates[term.Period]);

                    double total = Enumerable.Range(0, from).Sum(period => to * MeanRate(period));

                    Assert.Equal(from * rates.Take(to).Sum(), total, 1e-10);
                },
                seed: "0000000000001",
                iter: 500,
                threads: 1
            );

    [Fact]
    public void Resampling_keeps_a_stock_on_its_straight_line() =>
        Gen.Select(Gen.Int[1, 12], Gen.Int[0, 9])
            .Sample(
                (step, years) =>
                {
                    var source = new Clock(2000, step, 10);
                    Assert.Equal(
                        2000 + years,
                        Resampling.Stock(source, 2000 + years).Sum(term => term.Weight * source.Year(term.Period)),
                        1e-10
                    );
                },
                seed: "0000000000001",
                iter: 200,
                threads: 1
            );

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(10)]
    public async Task What_an_economy_emits_arrives_on_any_step_and_in_any_unit(int step)
    {
        StudyResult result = await TestEngine.RunAsync(
            "dice2016r",
            "tax",
            "study=null",
            $$"""modules.sum={"use":"test.reservoir","step":{{step}}}"""
        );

        Assert.Equal(5 * result.Series("emissions_total").Take(6).Sum() / 3.666, result.Value("stored", 2045), 1e-10);
    }

    [Fact]
    public void A_loop_within_a_period_settles_with_its_gradient()
    {
        // x = 1 + a y and y = 1 + b x, so x = (1 + a)/(1 − ab) and dx/da = (1 + b)/(1 − ab)².
        Model model = TestEngine.Model(Loop(0.5, -0.8));
        var plan = new Plan(model, [ParameterRef.All(model).First().Independent], model.SlotsOf(model.Quantity("x")));
        using var run = GradientRun.Create(plan, default);
        double[] x = new double[3];
        double[] slope = new double[1];

        run.Evaluate([0.5], x);
        run.Gradient([0, 0, 1], slope);

        Assert.All(x, value => Assert.Equal(1.5 / 1.4, value, 1e-12));
        Assert.Equal(0.2 / (1.4 * 1.4), slope[0], 1e-11);
    }

    [Fact]
    public async Task A_loop_that_cannot_settle_fails_with_its_place()
    {
        StudyResult result = await TestEngine.RunJsonAsync(Loop(1, 1));

        Assert.Equal(Outcome.Failed, result.Outcome);
        Assert.Matches("loop through '[xy]'.* in 2000 did not settle", result.Summary);
    }

    [Fact]
    public async Task A_plain_module_in_a_loop_equals_its_generic_twin()
    {
        string[] looped =
        [
            "study=null",
            "time.end=2100",
            """modules.economy.control_rate=0.05""",
            "modules.other_gases=null",
        ];
        StudyResult plain = await TestEngine.RunAsync(
            "dice2023",
            "optimal",
            [.. looped, """modules.climate={"use":"test.plain_climate"}"""]
        );
        StudyResult generic = await TestEngine.RunAsync("dice2023", "optimal", [.. looped, TestConfigs.GenericTwin]);

        Assert.Equal(generic.Value("temperature", 2100), plain.Value("temperature", 2100), 1e-10);
    }

    [Fact]
    public void A_run_split_by_a_snapshot_equals_a_whole_one()
    {
        Model model = TestEngine.Example(
            "dice1999",
            "drouet-optimal",
            """modules.climate={"use":"test.plain_climate"}""",
            """modules.area={"use":"impact.area_over_threshold","step":5}"""
        );
        DecisionVariable[] decisions = DecisionVariable.All(model, default);
        var plan = Plan.ForAllQuantities(model, decisions.Select(decision => decision.Independent));
        Gen.Select(Gen.Int[0, plan.Length], Gen.Double[0.1, 0.4].Array[decisions.Length])
            .Sample(
                (position, controls) =>
                {
                    using ForwardRun whole = new(plan);
                    using ForwardRun first = new(plan);
                    using ForwardRun second = new(plan);
                    whole.Evaluate(controls);
                    first.Evaluate(controls, position);
                    second.Restore(PayloadSerializer.Unpack<Snapshot>(PayloadSerializer.Pack(first.Save())));
                    second.Evaluate(controls);
                    Assert.Equal(whole.Targets(), second.Targets());
                },
                seed: "0000000000001",
                iter: 40,
                threads: 1
            );
    }

    [Theory]
    [InlineData("throws", "'climate' (test.plain_climate) failed in 2055: The ocean boiled.")]
    [InlineData("gives_nan", "'climate' (test.plain_climate) gave NaN, or no value, for 'temperature' in 2055")]
    [InlineData("forgets_output", "for 'temperature' in 2055")]
    public async Task A_failing_module_is_named_with_quantity_and_year(string fault, string message)
    {
        StudyResult result = await TestEngine.RunAsync(
            "oracle-simple",
            "temperature-2.5",
            [.. TestConfigs.PlainOracle, $"modules.climate.fault={fault}"]
        );

        Assert.Equal(Outcome.Failed, result.Outcome);
        Assert.Contains(message, result.Summary);
    }

    [Fact]
    public async Task NaN_in_a_generic_module_is_traced_to_where_it_arose()
    {
        StudyResult result = await TestEngine.RunJsonAsync(
            """
            { "version": 1,
              "modules": { "climate": { "use": "climate.one_box" }, "damage": { "use": "damage.polynomial" } },
              "inputs": { "concentration": { "unit": "ppm", "values": { "2000": 350, "2010": -150 } } } }
            """
        );

        Assert.Equal(Outcome.Failed, result.Outcome);
        Assert.Contains("'climate' (climate.one_box) gave an infinite value for 'forcing' in 2007", result.Summary);
    }

    private static string Loop(double a, double b) =>
        $$"""
            { "version": 1, "time": { "start": 2000, "end": 2002 }, "modules": {
              "first": { "use": "test.affine", "from": "y", "to": "x", "gain": {{a}} },
              "second": { "use": "test.affine", "from": "x", "to": "y", "gain": {{b}} } } }
            """;
}
