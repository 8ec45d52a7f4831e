using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Engine.Tests.Host;

/// <summary>
/// The number types agree with one another through whole coupled models, at seeded random controls and parameters.
/// </summary>
public class NumberTests
{
    public static TheoryData<string, string, string> Models { get; } =
        new()
        {
            { "dice1992", "optimal-20", "welfare_with_bequest" },
            { "dice1999", "drouet-optimal", "welfare" },
            { "kosugi2009", "ref-b12-p30", "expected_welfare" },
            { "dice2016r", "optimal", "welfare" },
            { "dice2023", "optimal", "welfare" },
        };

    [Theory]
    [MemberData(nameof(Models))]
    public void Gradients_agree_with_finite_differences(string config, string studyCase, string objective)
    {
        var (plan, draw) = PlanFor(config, studyCase, objective);
        var random = new Random(1);
        using var taped = GradientRun.Create(plan, default);
        using var forward = new ForwardRun(plan);
        for (int trial = 0; trial < 5; trial++)
        {
            double[] point = draw(random);
            double[] direction = [.. point.Select(x => x * (random.NextDouble() - 0.5))];
            double[] gradient = new double[point.Length];
            double[] value = new double[1];
            taped.Evaluate(point, value);
            taped.Gradient([1], gradient);

            double slope = gradient.Zip(direction).Sum(pair => pair.First * pair.Second);
            double size = gradient.Zip(direction).Sum(pair => Math.Abs(pair.First * pair.Second));
            Assert.Equal(ObjectiveAt(0), value[0], 1e-12 * Math.Abs(value[0]));
            Assert.Equal((ObjectiveAt(1e-6) - ObjectiveAt(-1e-6)) / 2e-6, slope, 1e-6 * size);

            double ObjectiveAt(double step)
            {
                forward.Evaluate([.. point.Zip(direction, (x, d) => x + step * d)]);
                return forward.Targets()[0];
            }
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Each_lane_agrees_with_a_forward_run(string config, string studyCase, string objective)
    {
        var (plan, draw) = PlanFor(config, studyCase, objective);

        AssertLanesAgree<WideLanes>(plan, draw);
        AssertLanesAgree<Lanes>(plan, draw);
    }

    [Theory]
    [InlineData(1e-12, 1.0000000000005e-12)]
    [InlineData(-1e-9, -9.999999995e-10)]
    [InlineData(0.06, 0.061836546545359622)]
    [InlineData(1, Math.E - 1)]
    public void ExpM1_keeps_its_digits_near_zero(double x, double expected)
    {
        Assert.Equal(1, Float64.ExpM1(x).Value / expected, 1e-15);
        Assert.Equal(1, WideLanes.ExpM1(x)[3] / expected, 1e-15);
    }

    [Fact]
    public void Lanes_raise_zero_and_negative_bases()
    {
        WideLanes powers = WideLanes.Pow(
            WideLanes.Load([0, -2, -2, 4, 0, 1, 1, 1]),
            WideLanes.Load([2.6, 3, 0.5, 0.5, 0, 1, 1, 1])
        );

        Assert.Equal([0, -8, double.NaN, 2, 1], Enumerable.Range(0, 5).Select(lane => Math.Round(powers[lane], 12)));
    }

    [Fact]
    public void A_run_and_its_gradient_allocate_nothing()
    {
        var (plan, draw) = PlanFor("dice1999", "drouet-optimal", "welfare");
        double[] first = draw(new Random(1));
        double[] second = draw(new Random(2));
        double[] gradient = new double[first.Length];
        double[] one = [1];
        double[] value = [0];
        using var taped = GradientRun.Create(plan, default);
        using var forward = new ForwardRun(plan);
        RunAndDifferentiate(first);

        long before = GC.GetAllocatedBytesForCurrentThread();
        RunAndDifferentiate(second);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);

        void RunAndDifferentiate(double[] point)
        {
            forward.Evaluate(point);
            taped.Evaluate(point, value);
            taped.Gradient(one, gradient);
        }
    }

    private static void AssertLanesAgree<T>(Plan plan, Func<Random, double[]> draw)
        where T : struct, ILanes<T>
    {
        var random = new Random(2);
        double[][] members = [.. Enumerable.Range(0, T.Count).Select(_ => draw(random))];
        using var lanes = new Run<T>(plan);
        using var forward = new ForwardRun(plan);
        for (int independent = 0; independent < plan.Independents.Count; independent++)
        {
            lanes.Set(independent, T.Load([.. members.Select(member => member[independent])]));
        }

        lanes.Evaluate();
        for (int lane = 0; lane < T.Count; lane++)
        {
            forward.Evaluate(members[lane]);
            Assert.Equal(1, lanes[plan.Targets[0]][lane] / forward.Targets()[0], 1e-10);
        }
    }

    /// <summary>Every decision and every parameter is an independent variable.</summary>
    private static (Plan Plan, Func<Random, double[]> Draw) PlanFor(string config, string studyCase, string objective)
    {
        Model model = TestEngine.Example(config, studyCase);
        DecisionVariable[] decisions = DecisionVariable.All(model, default);
        ParameterRef[] parameters = [.. ParameterRef.All(model)];
        var plan = new Plan(
            model,
            [
                .. decisions.Select(decision => decision.Independent),
                .. parameters.Select(parameter => parameter.Independent),
            ],
            model.SlotsOf(model.Quantity(objective))
        );

        double[] Draw(Random random) =>
            [
                .. decisions.Select(decision => decision.Upper * (0.25 + 0.25 * random.NextDouble())),
                .. parameters.Select(parameter => parameter.Value * (1 + 0.01 * random.NextDouble())),
            ];

        return (plan, Draw);
    }
}
