namespace CouplingEngine.Engine.Tests.Questions;

public class OptimizeTests
{
    [Fact]
    public async Task Over_wide_ranges_of_parameters_the_optimizer_converges_to_where_price_equals_social_cost()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 40; trial++)
        {
            double timePreference = 0.001 + 0.049 * random.NextDouble();
            double aversion = 1 + 1.5 * random.NextDouble();
            double sensitivity = 1.5 + 6.5 * random.NextDouble();
            double damage = 0.0005 * Math.Pow(40, random.NextDouble());
            string[] set =
            [
                $"modules.economy.time_preference={timePreference}",
                $"modules.economy.inequality_aversion={aversion}",
                $"modules.climate.sensitivity={sensitivity}",
                $"modules.damage.quadratic={damage}",
            ];

            StudyResult result = await TestEngine.RunAsync("dice2016r", "optimal", set);
            Assert.True(result.Outcome == Outcome.Done, $"{string.Join(' ', set)}: {result.Summary}");

            // The first-order condition. At full control the price stops at the backstop, and a binding fossil limit
            // adds a rent.
            double ratio = result.Value("carbon_price", 2025) / result.Value("scc", 2025);
            double lowestRatio = result.Value("control_rate", 2025) < 1 ? 0.999 : 0;
            double highestRatio = result.Series("cumulative_carbon").Max() < 5999 ? 1.001 : 10;
            Assert.InRange(ratio, lowestRatio, highestRatio);
        }
    }

    [Fact]
    public async Task A_limit_that_cannot_be_met_is_reported_with_the_lowest_that_can()
    {
        StudyResult result = await TestEngine.RunAsync("dice2016r", "below-3", "study.limits[0].max=1.5");

        Assert.Equal(Outcome.Infeasible, result.Outcome);

        double lowest = Assert.Single(result.Rows, row => row.Variable == "temperature_lowest_attainable").Value;

        // Full control from the second period on is as much as a policy can do before 2160.
        StudyResult utmost = await TestEngine.RunAsync(
            "dice2016r",
            "optimal",
            "study=null",
            """modules.economy.control_rate={"2015":0.03,"2020":1,"2155":1,"2160":1.2,"2200":1.2}""",
            "time.end=2200"
        );

        double utmostPeak = utmost.Series("temperature").Max();
        Assert.InRange(lowest, utmostPeak - 0.02, utmostPeak + 1e-6);

        StudyResult looser = await TestEngine.RunAsync("dice2016r", "below-3", $"study.limits[0].max={lowest + 0.01}");

        Assert.Equal(Outcome.Done, looser.Outcome);
    }

    [Theory]
    [InlineData("""{"quantity":"concentration","max":550,"unit":"ppm"}""", "carbon_atmosphere", 550 * 2.13)]
    [InlineData("""{"quantity":"cumulative_carbon","max":1000}""", "cumulative_carbon", 1000)]
    [InlineData("""{"quantity":"temperature","max":3}""", "temperature", 3)]
    public async Task A_limit_binds_and_its_multipliers_are_the_worth_of_relaxing_it(
        string limit,
        string quantity,
        double bound
    )
    {
        double relaxedBound = bound * 1.0001;
        string relaxedLimit = $$"""{"quantity":"{{quantity}}","max":{{relaxedBound}}}""";

        StudyResult result = await TestEngine.RunAsync("dice2016r", "optimal", $"study.limits=[{limit}]");
        StudyResult relaxed = await TestEngine.RunAsync("dice2016r", "optimal", $"study.limits=[{relaxedLimit}]");

        double predictedGain = result.Series("cap_multiplier").Sum() * bound * 0.0001;
        double gain = relaxed.Value("welfare") - result.Value("welfare");
        Assert.Equal(1, result.Series(quantity).Max() / bound, 1e-7);
        Assert.Equal(1, predictedGain / gain, 0.01);
    }

    [Fact]
    public async Task Too_few_iterations_are_not_called_an_optimum()
    {
        StudyResult result = await TestEngine.RunAsync("dice2016r", "optimal", "study.max_iterations=2");

        Assert.Equal(Outcome.NotConverged, result.Outcome);
        Assert.Empty(result.Rows);
    }

    [Fact]
    public async Task Finite_differences_on_a_plain_module_reach_the_optimum_of_its_generic_twin()
    {
        StudyResult plain = await TestEngine.RunAsync(
            "dice1999",
            "drouet-optimal",
            """modules.climate={"use":"test.plain_climate"}"""
        );
        StudyResult exact = await TestEngine.RunAsync("dice1999", "drouet-optimal", TestConfigs.GenericTwin);

        Assert.Equal(exact.Value("welfare"), plain.Value("welfare"), 1e-3);
        Assert.Equal(1, plain.Value("scc", 2005) / exact.Value("scc", 2005), 1e-3);
    }

    [Fact]
    public async Task A_simulation_of_the_optimal_controls_has_the_same_social_cost()
    {
        StudyResult optimal = await Examples.ResultAsync("dice2013r", "optimal");
        StudyResult replayed = await TestEngine.RunAsync(
            "dice2013r",
            "optimal",
            "study=null",
            FixAtOptimum("control_rate"),
            FixAtOptimum("savings_rate")
        );

        Assert.Equal(optimal.Value("welfare"), replayed.Value("welfare"), 1e-9);
        Assert.Equal(optimal.Value("scc", 2050), replayed.Value("scc", 2050), 1e-9);

        string FixAtOptimum(string control)
        {
            IEnumerable<ResultRow> rows = optimal.Rows.Where(row => row.Variable == control);
            string byYear = string.Join(',', rows.Select(row => $"\"{row.Year}\":{row.Value}"));
            return $$"""modules.economy.{{control}}={{{byYear}}}""";
        }
    }
}
