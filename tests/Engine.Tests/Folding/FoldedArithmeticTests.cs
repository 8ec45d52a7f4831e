using CouplingEngine.Core.Folding;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Engine.Tests.Folding;

/// <summary>A folded computation gives what the same equations give on doubles.</summary>
public class FoldedArithmeticTests
{
    private const int Arguments = 3;
    private const int Lanes = FoldedRun<Float64>.Groups;

    private static Plan EmptyPlan =>
        field ??= new Plan(TestEngine.Example("dice2016r", "optimal"), independents: [], targets: []);

    [Fact]
    public void Random_expressions_keep_their_values()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            int thisSeed = seed;
            FoldedComputation folded = Fold(arguments => RandomExpressions(thisSeed, arguments))!;
            using var run = new FoldedRun<Float64>(folded, monitor: default);
            double[][] points =
            [
                .. Enumerable.Range(0, Lanes).Select(lane => new[] { 0.3 * lane - 0.5, 1.1, -0.7 - lane }),
            ];
            foreach (var (lane, point) in points.Index())
            {
                for (int argument = 0; argument < Arguments; argument++)
                {
                    run.Argument(argument)[lane] = point[argument];
                }
            }

            run.Evaluate();
            foreach (var (lane, point) in points.Index())
            {
                Float64[] expected = RandomExpressions(seed, Array.ConvertAll(point, value => (Float64)value));
                foreach (var (index, value) in expected.Index())
                {
                    Assert.Equal(value.Value, run.Result(index, lane).Value, 1e-9 * (1 + Math.Abs(value.Value)));
                }
            }
        }
    }

    [Fact]
    public void A_sum_of_multiples_of_two_products_takes_three_steps()
    {
        FoldedComputation folded = Fold(x =>
        {
            Symbol total = 0;
            for (int country = 1; country <= 1000; country++)
            {
                total += country * x[country % 2] * (x[2] / 7);
            }

            return [total];
        })!;

        Assert.Equal(3, folded.Program.Instructions.Length);
    }

    [Fact]
    public void Equations_that_look_at_a_value_are_not_folded() =>
        Assert.Null(Fold(x => [Symbol.Magnitude(x[0]) > 1 ? x[1] : x[2]]));

    [Fact]
    public void Long_recurrences_and_zeros_lose_nothing()
    {
        using var run = new FoldedRun<Float64>(Fold(x => [Recurrence(x), 0 * Symbol.Log(x[2])])!, monitor: default);
        run.Argument(0).Fill(3);
        run.Argument(1).Fill(1000);
        run.Argument(2).Fill(-1);
        run.Evaluate();
        Assert.Equal(3, run.Result(0, group: 0).Value, 1e-9);
        Assert.True(double.IsNaN(run.Result(1, group: 0).Value));

        static Symbol Recurrence(Symbol[] x) =>
            Enumerable.Range(0, 500).Aggregate(x[0], (value, _) => 0.001 * value * x[1]);
    }

    /// <summary>The excesses are (k x + (10 − k) y)/100 − 1 for k from 1 to 9, and −z.</summary>
    [Theory]
    [InlineData(3, -2, 1, false)]
    [InlineData(12, 0, 1, true)]
    [InlineData(-1, 12, 1, true)]
    [InlineData(0, 0, -0.1, true)]
    public void The_bound_of_many_excesses_misses_none(double x, double y, double z, bool isBreached)
    {
        FoldedComputation folded = Fold(arguments =>
        {
            var bound = new ExcessBound();
            for (int k = 1; k <= 9; k++)
            {
                bound.Add(k * k * ((k * arguments[0] + (10 - k) * arguments[1]) / 100 - 1));
            }

            bound.Add(-arguments[2]);
            return [bound.Build()];
        })!;

        using var run = new FoldedRun<Float64>(folded, monitor: default);
        run.Argument(0).Fill(x);
        run.Argument(1).Fill(y);
        run.Argument(2).Fill(z);
        run.Evaluate();
        Assert.Equal(isBreached, run.Result(0, group: 0).Value > 0);
    }

    /// <summary>Regions feed the climate here, so the carbon cycle's lists of states are folded too.</summary>
    [Fact]
    public void A_model_with_feedback_gives_what_its_plan_gives()
    {
        Model model = TestEngine.Example(
            "rice-three-regions",
            "no-policy",
            "study=null",
            """
            modules.carbon={ "use": "fair.co2", "step": 10, "response_to_warming": null,
                             "initial_boxes": [400, 300, 100, 20], "initial_cumulative": 2000 }
            """
        );
        Quantity consumption = model.Quantity("consumption");
        int[] targets = [.. model.SlotsOf(consumption, model.Quantity("temperature"))];
        IndependentVariable[] independents =
        [
            ParameterRef.All(model).First(parameter => parameter.Path == "carbon.lifetimes[2]").Independent,
            IndependentVariable.Add(model.Quantity("emissions_total"), period: 2),
            IndependentVariable.Add(consumption.Parts[1], period: 4),
        ];
        var plan = new Plan(model, independents, targets);
        double[] point = [30, 5, 1];

        using var folded = new FoldedRun<Float64>(
            FoldedComputation.TryRecord(plan, Arguments, TwoRuns, monitor: default)!,
            default
        );
        for (int argument = 0; argument < Arguments; argument++)
        {
            folded.Argument(argument).Fill(point[argument]);
        }

        folded.Evaluate();
        using var plain = new Run<Float64>(plan);
        foreach (var (index, expected) in TwoRuns(plain, Array.ConvertAll(point, value => (Float64)value)).Index())
        {
            Assert.Equal(expected.Value, folded.Result(index, group: 0).Value, 1e-11 * Math.Abs(expected.Value));
        }

        T[] TwoRuns<T>(IRun<T> run, T[] arguments)
            where T : struct, IReal<T>
        {
            run.Set(0, arguments[0]);
            run.Evaluate();
            T[] first = Array.ConvertAll(targets, slot => run.Values[slot]);
            run.Set(1, 2 * arguments[1]);
            run.Set(2, arguments[2]);
            run.Evaluate();
            return [.. first, .. targets.Select(slot => run.Values[slot])];
        }
    }

    private static FoldedComputation? Fold(Func<Symbol[], Symbol[]> compute) =>
        FoldedComputation.TryRecord(EmptyPlan, Arguments, (_, arguments) => compute(arguments), monitor: default);

    /// <summary>Each new value is made from earlier ones, and kept small and within every function's domain.</summary>
    private static T[] RandomExpressions<T>(int seed, T[] arguments)
        where T : struct, IReal<T>
    {
        var random = new Random(seed);
        List<T> values = [.. arguments, 0.0, 1.0, -2.5];
        for (int step = 0; step < 60; step++)
        {
            T x = values[random.Next(values.Count)];
            T y = values[^random.Next(1, 4)];
            T z = values[random.Next(values.Count)];
            values.Add(
                random.Next(16) switch
                {
                    0 or 1 => x + y,
                    2 or 3 => x - y,
                    4 => 0.5 * y + 0.25,
                    5 => x * y / (1 + x * x),
                    6 => 3 / (2 + T.Abs(y)),
                    7 => T.Exp(-y * y),
                    8 => T.ExpM1(T.Min(y, 1)),
                    9 => T.Log(1 + T.Pow(y, 2)),
                    10 => T.Sqrt(1 + T.Abs(x)),
                    11 => T.Pow(1.5 + T.Abs(y), T.Max(T.Min(x, 1), -1)),
                    12 => T.Select(arguments[0] + 0.1, y, z),
                    13 => T.MultiplyAdd(x, 0.3, -y),
                    14 => T.Max(x, y) / 4,
                    _ => x - x + T.Pow(y, 1),
                }
            );
        }

        return [.. values.Where((_, index) => index % 7 == 0), values[^1]];
    }
}
