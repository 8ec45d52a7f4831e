using System.Numerics;
using CouplingEngine.Core.Numbers;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>
/// Sound questions that are hard to solve: strong loops, kinks, and optima at the edge of a model's domain.
/// </summary>
public class ConvergenceTests
{
    /// <summary>The limit on warming that the config of DICE-2023 states, in kelvin.</summary>
    private const double Dice2023Floor = 0.5;

    [Theory]
    [InlineData(1, -1)]
    [InlineData(3, -20)]
    [InlineData(0.999, 0.999)]
    [InlineData(2, 4)]
    public void A_strong_loop_settles_with_its_exact_gradient(double a, double b)
    {
        double solution = (1 + a) / (1 - a * b);
        double slopeByA = (1 + b) / Math.Pow(1 - a * b, 2);
        using var run = GradientRun.Create(LoopPlan(b), default);
        double[] values = new double[3];

        run.Evaluate([a], values);

        Assert.All(values, value => AssertClose(solution, value, 1e-11));
        Assert.All(run.Jacobian(), slopes => AssertClose(slopeByA, slopes[0], 1e-11));
    }

    [Fact]
    public void Ensemble_members_with_weak_and_strong_loops_each_reach_their_own_solution()
    {
        const double B = -2;
        double[] gains = [.. Enumerable.Range(0, Lanes.Count).Select(lane => 0.01 + 3 * lane)];
        Plan plan = LoopPlan(B);
        using var run = new Run<Lanes>(plan);

        run.Set(0, new Lanes(new Vector<double>(gains)));
        run.Evaluate();

        Assert.All(gains, (a, lane) => AssertClose((1 + a) / (1 - a * B), run[plan.Targets[^1]][lane], 1e-12));
    }

    [Theory]
    [InlineData("dice2023", """modules.climate={"use":"climate.page"}""")]
    [InlineData("dice2007", """modules.carbon={"use":"fair.co2"}""")]
    public void The_gradient_through_a_loop_agrees_with_central_differences(string config, string swap)
    {
        const double Step = 1e-4;
        Model model = TestEngine.Example(config, "optimal", swap);
        DecisionVariable[] decisions = DecisionVariable.All(model, default);
        Quantity temperature = model.Quantity("temperature");
        int warming = temperature.Slot(temperature.Clock.PeriodOf(2105)!.Value);
        var plan = new Plan(model, decisions.Select(decision => decision.Independent), [warming]);
        double[] policy = [.. decisions.Select(decision => double.Lerp(decision.Lower, decision.Upper, 0.4))];
        using var taped = GradientRun.Create(plan, default);
        using var forward = new ForwardRun(plan);

        taped.Evaluate(policy, new double[1]);
        double slope = taped.Jacobian()[0].Sum();

        AssertClose((WarmingAt(Step) - WarmingAt(-Step)) / (2 * Step), slope, 1e-6);

        double WarmingAt(double shift)
        {
            forward.Evaluate([.. policy.Select(control => control + shift)]);
            return forward[warming];
        }
    }

    [Theory]
    [InlineData("""{"2020":-0.054,"2100":0.265}""")]
    [InlineData("0.265")]
    public async Task A_yearly_climate_in_a_loop_with_weakening_sinks_reaches_an_optimum(string otherForcing)
    {
        string climate = $$"""modules.climate={"use":"climate.page","other_forcing":{{otherForcing}}}""";

        await AssertOptimalAsync("dice2023", Dice2023Floor, climate);
    }

    [Theory]
    [InlineData("""{"2005":-0.06,"2105":0.3}""")]
    [InlineData("""{"2010":0.25,"2100":0.7}""")]
    public async Task Trial_policies_that_empty_the_atmosphere_do_not_end_the_search(string otherForcing)
    {
        string[] swaps =
        [
            """modules.carbon={"use":"fair.co2"}""",
            """modules.climate={"use":"climate.two_layer","preset":"2013r","sensitivity":4.5}""",
            $"modules.climate.other_forcing={otherForcing}",
            "modules.economy.control_rate_max=1.5",
        ];

        await AssertOptimalAsync("dice2007", leastWarming: double.NegativeInfinity, swaps);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(1e-6)]
    public async Task Almost_linear_utility_has_an_optimum(double aversion) =>
        await AssertOptimalAsync("dice2023", Dice2023Floor, $"modules.economy.inequality_aversion={aversion}");

    [Fact]
    public async Task An_optimum_that_empties_a_stock_is_that_of_a_stated_floor_and_says_so()
    {
        string[] cheapRemoval =
        [
            """modules.climate={"use":"climate.page"}""",
            """modules.damage={"use":"damage.polynomial","preset":"kosugi2009"}""",
            "modules.economy.control_rate_max=2",
        ];

        StudyResult found = await TestEngine.RunAsync("dice2007", "optimal", cheapRemoval);

        double[] carbon = found.Series("carbon_atmosphere");
        string floor = $$"""study.limits=[{"quantity":"carbon_atmosphere","min":{{carbon.Min()}}}]""";
        StudyResult stated = await TestEngine.RunAsync("dice2007", "optimal", [.. cheapRemoval, floor]);

        Assert.Contains(found.Warnings, warning => warning.Message.Contains("'carbon_atmosphere' toward zero"));
        AssertClose(stated.Value("welfare"), found.Value("welfare"), 1e-9);
    }

    [Fact]
    public async Task A_limit_is_found_infeasible_although_the_least_warming_needs_capital_near_zero()
    {
        string[] swaps =
        [
            """modules.carbon={"use":"carbon.three_box","preset":"2016r"}""",
            """modules.climate={"use":"climate.two_layer","preset":"2007","sensitivity":4.5}""",
            """modules.damage={"use":"damage.polynomial","preset":"2007"}""",
        ];

        StudyResult result = await TestEngine.RunAsync("dice1992", "optimal", [.. swaps, WarmingLimit(2.5)]);

        Assert.Equal(Outcome.Infeasible, result.Outcome);

        double lowest = Assert.Single(result.Rows, row => row.Variable == "temperature_lowest_attainable").Value;

        StudyResult looser = await TestEngine.RunAsync("dice1992", "optimal", [.. swaps, WarmingLimit(lowest + 0.05)]);

        Assert.Equal(lowest + 0.05, looser.Series("temperature").Max(), 1e-6);

        static string WarmingLimit(double warming) =>
            $$"""study.limits=[{"quantity":"temperature","max":{{warming}}}]""";
    }

    [Fact]
    public async Task More_iterations_are_advised_when_they_ran_out()
    {
        StudyResult result = await TestEngine.RunAsync("dice2016r", "optimal", "study.max_iterations=2");

        Assert.Contains("Raise study.max_iterations", result.Summary);
    }

    /// <summary>From a to x in three years, where x = 1 + a y and y = 1 + b x.</summary>
    private static Plan LoopPlan(double b)
    {
        Model model = TestEngine.Model(
            $$"""
            { "version": 1, "time": { "start": 2000, "end": 2002 }, "modules": {
              "first": { "use": "test.affine", "from": "y", "to": "x", "gain": 0 },
              "second": { "use": "test.affine", "from": "x", "to": "y", "gain": {{b}} } } }
            """
        );
        return new Plan(model, [ParameterRef.All(model).First().Independent], model.SlotsOf(model.Quantity("x")));
    }

    /// <summary>
    /// Forward runs, which use no gradients, must find no gain from moving any one control within the limits.
    /// </summary>
    private static async Task AssertOptimalAsync(string config, double leastWarming, params string[] set)
    {
        const double Move = 1e-3;
        const double RelativeGain = 1e-10;
        const double LimitTolerance = 1e-7;
        StudyResult result = await TestEngine.RunAsync(config, "optimal", set);
        double welfare = result.Value("welfare");

        Model model = TestEngine.Example(config, "optimal", set);
        DecisionVariable[] decisions = DecisionVariable.All(model, default);
        double[] best = [.. decisions.Select(ValueOf)];
        int welfareSlot = model.SlotsOf(model.Quantity("welfare")).Single();
        int[] warmingSlots = [.. model.SlotsOf(model.Quantity("temperature"))];
        Limit[] limits = [.. Limit.OfModules(model)];
        using var run = new ForwardRun(
            Plan.ForAllQuantities(model, decisions.Select(decision => decision.Independent))
        );

        int feasibleMoves = 0;
        for (int moved = 0; moved < decisions.Length; moved++)
        {
            foreach (double move in new[] { -Move, Move })
            {
                double[] policy = [.. best];
                policy[moved] = Math.Clamp(best[moved] + move, decisions[moved].Lower, decisions[moved].Upper);
                run.Evaluate(policy);
                if (IsFeasible())
                {
                    feasibleMoves++;
                    Assert.InRange(run[welfareSlot], double.MinValue, welfare + RelativeGain * Math.Abs(welfare));
                }
            }
        }

        Assert.InRange(feasibleMoves, decisions.Length / 2, int.MaxValue);

        double ValueOf(DecisionVariable decision) =>
            result.Value(decision.Control.Name, decision.Control.Clock.Year(decision.Period));

        bool IsFeasible() =>
            warmingSlots.All(slot => run[slot] >= leastWarming - LimitTolerance)
            && limits.All(limit => limit.Excess(slot => run[slot]) <= LimitTolerance);
    }

    private static void AssertClose(double expected, double actual, double relativeTolerance) =>
        Assert.Equal(expected, actual, relativeTolerance * Math.Max(1, Math.Abs(expected)));
}
