namespace CouplingEngine.Engine.Tests.Shipping;

public sealed class WholeOracleTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();

    private static string OwnEconomy => Path.Combine(Python.Example, "own-economy.json");

    public void Dispose() => _scratch.Dispose();

    [SkippableTheory]
    [InlineData("subgradient")]
    [InlineData("value-only")]
    public async Task An_economy_with_its_own_solver_finds_the_optimum_of_the_whole_problem(string studyCase)
    {
        StudyResult direct = await TestEngine.RunJsonAsync(
            """
            { "version": 1, "time": { "start": 2020, "end": 2120 },
              "modules": { "economy": { "use": "test.least_cost", "step": 20 },
                           "climate": { "use": "climate.two_layer", "preset": "2016r" } },
              "study": { "kind": "optimize", "minimize": "cost", "limits": [{ "quantity": "temperature", "max": 3 }] } }
            """
        );
        StudyResult oracle = await Python.RunAsync(Python.Example, OwnEconomy, [studyCase], "modules.economy.step=20");
        Assert.InRange(oracle.Value("cost") / direct.Value("cost"), 1 - 1e-6, 1.001);
        Assert.InRange(oracle.Series("temperature").Max(), 2.99, 3);
    }

    // The cost is (cap − 1000)² in GtC and the impact is the cap, so the best cap is the limit, unless the economy
    // cannot meet it.
    [Theory]
    [InlineData("""{ "cost": "cost_slope", "shortfall": "shortfall_slope", "peak": "peak_slope" }""")]
    [InlineData("{}")]
    public async Task Either_side_may_state_subgradients_in_a_unit_of_its_own(string subgradients)
    {
        StudyResult result = await TestEngine.RunJsonAsync(Parabola(subgradients, limit: 900));
        Assert.InRange(result.Value("cost"), 100 * 100, 100 * 100 * 1.001);
        Assert.Equal(2 * (1000 - result.Value("cap", 2010)), result.Value("cap_multiplier", 2010), 1e-4);
        Assert.Equal(subgradients == "{}", result.Rows.Any(row => row.Variable == "climate_years"));
        Assert.Equal(Outcome.Infeasible, (await TestEngine.RunJsonAsync(Parabola(subgradients, limit: 840))).Outcome);
    }

    [Theory]
    [InlineData("study.coupling.min=null", "Give 'years' and 'min'")]
    [InlineData("study.subgradients.cost=peak_slope", "Name an output of the same module")]
    [InlineData("study.subgradients.cost=shortfall_slope", "does not convert")]
    public void A_wrong_coupling_is_refused(string change, string remedy) =>
        Assert.Contains(
            remedy,
            Assert
                .Throws<InputException>(() =>
                    Experiment.Load(
                        _scratch.Write("a.json", Parabola("{}", 900)),
                        set: [change],
                        catalog: TestEngine.Catalog
                    )
                )
                .Message
        );

    private static string Parabola(string subgradients, double limit) =>
        $$"""
            { "version": 1, "time": { "start": 2000, "end": 2010, "step": 10 },
              "modules": { "economy": { "use": "test.parabola" }, "impact": { "use": "test.last_value" } },
              "inputs": { "concentration": { "unit": "GtC", "values": { "2000": 800, "2010": 1000 } } },
              "study": { "kind": "oracle", "minimize": "cost",
                "coupling": { "quantity": "concentration", "years": [2010], "min": 800,
                              "start": 820, "coordinates": "linear" },
                "convex": true, "subgradients": {{subgradients}}, "difference_step": 1e-6,
                "limits": [{ "quantity": "peak", "max": {{limit}} }, { "quantity": "shortfall", "max": 0 }] } }
            """;

    /// <summary>The Python example's economy as equations for the engine's own optimizer.</summary>
    [Module("test.least_cost", "Quadratic costs of abatement.")]
    private sealed class LeastCost : GenericModule
    {
        private readonly Control _abatement = new("abatement", "GtC/yr", "Emissions avoided.");
        private readonly Output _carbon = new("concentration", "GtC", QuantityKind.Stock, "Carbon in the air.");
        private readonly State _spent = new("spent", "trillion USD", "The cost so far.");
        private readonly Output _cost = new("cost", "trillion USD", QuantityKind.Scalar, "The present cost.");

        [Phase]
        public void Abate<T>(Step<T> step)
            where T : struct, IReal<T>
        {
            T abated = step.Choose(_abatement, 0, 50, 5);
            step[_carbon] = step.IsFirst
                ? 880
                : step.Previous(_carbon) + 0.45 * step.Years * (12 - step.Previous(_abatement));
            T spentBefore = step.IsFirst ? 0 : step.Previous(_spent);
            T cost = step.Years * 0.05 / 2 * abated * abated;
            step[_spent] = spentBefore + cost / Math.Pow(1.03, step.Year - 2020);
            if (step.IsLast)
            {
                step[_cost] = step[_spent];
            }
        }
    }

    [Module("test.parabola", "A cost of the last cap, which it reads in ppm and cannot meet below 850 GtC.")]
    private sealed class ParabolicCost : PlainModule
    {
        private const double GtcPerPpm = 2.13;
        private readonly Input _cap = new("concentration", "ppm", QuantityKind.Stock, "The caps.")
        {
            Reach = Reach.Whole,
        };
        private readonly Output _cost = new("cost", "USD", QuantityKind.Scalar, "The cost.");
        private readonly Output _costSlope = new("cost_slope", "USD/GtC", QuantityKind.Stock, "Its slope.");
        private readonly Output _shortfall = new("shortfall", "GtC", QuantityKind.Scalar, "The excess.");
        private readonly Output _shortfallSlope = new("shortfall_slope", "1", QuantityKind.Stock, "Its slope.");

        public override void Advance(PlainStep step)
        {
            double cap = GtcPerPpm * step[_cap];
            (step[_costSlope], step[_shortfallSlope]) = step.IsLast ? (2 * (cap - 1000), -1) : (0, 0);
            if (step.IsLast)
            {
                step[_cost] = Math.Pow(cap - 1000, 2);
                step[_shortfall] = 850 - cap;
            }
        }
    }

    [Module("test.last_value", "The last concentration.")]
    private sealed class LastValue : PlainModule
    {
        private readonly Input _carbon = new("concentration", "GtC", QuantityKind.Stock, "The path.");
        private readonly Output _peak = new("peak", "GtC", QuantityKind.Scalar, "Its end.");
        private readonly Output _slope = new("peak_slope", "1", QuantityKind.Stock, "Its slope.");

        public override void Advance(PlainStep step)
        {
            step[_slope] = step.IsLast ? 1 : 0;
            if (step.IsLast)
            {
                step[_peak] = step[_carbon];
            }
        }
    }
}
