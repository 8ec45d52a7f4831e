using CouplingEngine.Testing;

namespace CouplingEngine.Engine.Tests.Noise;

/// <summary>The numbers that a module gets in a single run.</summary>
public class RandomStreamTests
{
    private const string Generic = "test.noise";
    private const string Plain = "test.plain_noise";

    /// <summary>How many standard errors a statistic may be off.</summary>
    private const double Margin = 4;

    private const int ManyYears = 10_000;

    [Fact]
    public void The_numbers_have_the_moments_of_their_distributions()
    {
        Model model = ModelOf(Plain, end: ManyYears - 1);
        double[] normal = PathOf(model, "normal");

        // The even moments of a standard normal are 1, 3, 15 and 105.
        AssertMean(0, variance: 1, normal);
        AssertMean(1, variance: 3 - 1, normal.Select(z => z * z));
        AssertMean(0, variance: 15, normal.Select(z => z * z * z));
        AssertMean(3, variance: 105 - 9, normal.Select(z => z * z * z * z));

        foreach (double[] uniform in new[] { PathOf(model, "uniform"), PathOf(model, "first") })
        {
            Assert.True(uniform.Min() > 0 && uniform.Max() < 1);
            AssertMean(1.0 / 2, variance: 1.0 / 12, uniform);
            AssertMean(1.0 / 3, variance: 1.0 / 5 - 1.0 / 9, uniform.Select(u => u * u));
        }

        double[] throws = PathOf(model, "die");
        Assert.Equal([1, 2, 3, 4, 5, 6], throws.Distinct().Order());
        AssertMean(3.5, variance: 35.0 / 12, throws);
    }

    [Fact]
    public void No_number_is_correlated_with_another_of_its_year_or_of_the_next_years()
    {
        Model model = ModelOf(Plain, end: ManyYears - 1);
        string[] names = ["normal", "uniform", "first", "second"];
        double[][] paths = [.. names.Select(name => PathOf(model, name))];

        foreach (double[] one in paths)
        {
            foreach (double[] other in paths)
            {
                int firstLag = one == other ? 1 : 0;
                for (int lag = firstLag; lag <= 3; lag++)
                {
                    AssertUncorrelated(one, other[lag..]);
                }
            }
        }
    }

    [Fact]
    public void Another_seed_draw_module_or_stream_gives_unrelated_numbers()
    {
        const int End = 1999;
        Model model = ModelOf(Generic, End);
        double[] usual = PathOf(model, "normal");
        double[] ofSeed = PathOf(ModelOf(Generic, End, seed: 1), "normal");
        double[] ofDraw = PathOf(ModelOf(Generic, End, draw: 1), "normal");

        AssertUncorrelated(usual, ofSeed);
        AssertUncorrelated(usual, ofDraw);
        AssertUncorrelated(ofSeed, ofDraw);
        AssertUncorrelated(usual, PathOf(ModelOf(Generic, End, name: "g"), "normal"));
        AssertUncorrelated(usual, PathOf(model, "other_normal"));
    }

    [Fact]
    public void A_year_keeps_its_numbers_in_a_run_of_other_years_and_in_another_kind_of_module()
    {
        double[] whole = PathOf(ModelOf(Generic, end: 30), "normal");

        Assert.Equal(whole[10..21], PathOf(ModelOf(Plain, end: 20, start: 10), "normal"));
    }

    /// <summary>Results that were published with a seed depend on these bits.</summary>
    [Fact]
    public void The_numbers_are_those_of_the_recipe_in_every_release()
    {
        Model model = ModelOf(Plain, end: 2020, start: 2020, seed: 7, draw: 3);

        // From a separate calculation with Python's integers.
        Assert.Equal([0.7377213653024225], PathOf(model, "uniform"));
        Assert.Equal([3969363938351392], PathOf(model, "seed"));
        Assert.Equal([0.0605682556640591], PathOf(model, "first"));
        Assert.Equal(-1.122946371161241, PathOf(model, "normal")[0], 1e-14);
    }

    [Fact]
    public void Stochastic_modules_repeat_across_instances_snapshots_threads_and_lanes()
    {
        Conformance.Verify<GenericNoise>();
        Conformance.Verify<PlainNoise>();
    }

    [Fact]
    public void The_slope_by_the_size_of_the_noise_is_the_noise()
    {
        Model model = ModelOf(Generic, end: 9);
        ParameterRef sd = ParameterRef.All(model).Single(parameter => parameter.Path == "f.sd");
        var plan = new Plan(model, [sd.Independent], [model.Quantity("walk").Slot(9)]);
        using var run = GradientRun.Create(plan, monitor: default);

        run.Evaluate([2], new double[1]);

        Assert.Equal(PathOf(model, "normal").Sum(), run.Jacobian()[0][0], 1e-12);
    }

    [Fact]
    public void A_generator_of_its_own_is_caught() => Caught<OwnGenerator>("repeat: .* from a RandomStream");

    [Fact]
    public void A_branch_on_a_random_number_is_caught() => Caught<BranchesOnNoise>("lanes: .* T.Select");

    [Fact]
    public void Two_streams_of_one_name_are_refused() => Caught<TwinStreams>("two random streams called 'noise'");

    [Fact]
    public void A_stream_outside_an_instance_field_is_refused() => Caught<StaticStream>("Hold it in an instance field");

    private static Model ModelOf(
        string module,
        int end,
        int start = 0,
        int seed = 0,
        int draw = 0,
        string name = "f"
    ) =>
        TestEngine.Model(
            $$"""
            {
              "seed": {{seed}},
              "noise_draw": {{draw}},
              "time": { "start": {{start}}, "end": {{end}}, "step": 1 },
              "modules": { "{{name}}": { "use": "{{module}}" } }
            }
            """
        );

    private static double[] PathOf(Model model, string quantity)
    {
        using var run = new ForwardRun(new Plan(model, independents: [], model.SlotsOf(model.Quantity(quantity))));
        run.Evaluate(independents: []);
        return run.Targets();
    }

    private static void AssertMean(double mean, double variance, IEnumerable<double> values)
    {
        double[] sample = [.. values];
        Assert.Equal(mean, sample.Average(), Margin * Math.Sqrt(variance / sample.Length));
    }

    /// <summary>The product of two independent standardized numbers has the mean 0 and the variance 1.</summary>
    private static void AssertUncorrelated(double[] one, double[] other) =>
        AssertMean(0, variance: 1, Standardize(one).Zip(Standardize(other), (x, y) => x * y));

    private static IEnumerable<double> Standardize(double[] values)
    {
        double mean = values.Average();
        double sd = Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
        return values.Select(value => (value - mean) / sd);
    }

    private static void Caught<TModule>(string failure)
        where TModule : Module, new() =>
        Assert.Matches(failure, Assert.Throws<ConformanceException>(() => Conformance.Verify<TModule>()).Message);

    [Module("faulty.own_generator", "Takes its numbers from .NET.")]
    private sealed class OwnGenerator : PlainModule
    {
        private readonly Parameter _scale = new("scale", "1", "A factor.") { Default = 1 };
        private readonly Output _y = new("y", "1", QuantityKind.Stock, "A random number.");

        public override void Advance(PlainStep step) => step[_y] = step[_scale] * Random.Shared.NextDouble();
    }

    [Module("faulty.branches_on_noise", "Tosses one coin for all lanes.")]
    private sealed class BranchesOnNoise : GenericModule
    {
        private readonly RandomStream _coin = new("coin", "The toss.");
        private readonly Output _y = new("y", "1", QuantityKind.Stock, "1 for heads.");

        [Phase]
        public void Toss<T>(Step<T> step)
            where T : struct, IReal<T> => step[_y] = T.Magnitude(step.Uniform(_coin)) < 0.5 ? 1 : 0;
    }

    [Module("faulty.twin_streams", "Has two streams of one name.")]
    private sealed class TwinStreams : PlainModule
    {
        private readonly RandomStream _one = new("noise", "One stream.");
        private readonly RandomStream _other = new("noise", "Another.");
        private readonly Output _y = new("y", "1", QuantityKind.Stock, "Their difference.");

        public override void Advance(PlainStep step) => step[_y] = step.Normal(_one) - step.Normal(_other);
    }

    [Module("faulty.static_stream", "Holds its stream where the engine does not look.")]
    private sealed class StaticStream : PlainModule
    {
        private static readonly RandomStream Stream = new("noise", "A stream.");
        private readonly Output _y = new("y", "1", QuantityKind.Stock, "A random number.");

        public override void Advance(PlainStep step) => step[_y] = step.Normal(Stream);
    }
}
