using CouplingEngine.Testing;

namespace CouplingEngine.Engine.Tests.Shipping;

public class ConformanceTests
{
    public static TheoryData<string> BuiltIn { get; } =
    [.. TestEngine.BuiltIn.Modules.Select(module => Path.GetFileName(module.Plugin.Folder)).Distinct()];

    [Theory]
    [MemberData(nameof(BuiltIn))]
    public void Every_built_in_module_passes(string plugin)
    {
        // These modules have no tables of their own.
        string? config =
            plugin == "Give" ? Repository.PathOf("tests", "Engine.Tests", "Give", "two-countries.json") : null;
        Finding[] findings = [.. Conformance.Examine(Folder(plugin), config)];
        Assert.All(findings, finding => Assert.True(finding.Problem is null, finding.ToString()));
        Assert.Equal(
            TestEngine.BuiltIn.Modules.Count(module => module.Plugin.Folder == Folder(plugin)),
            findings.Count(finding => finding.Check == Check.Parallel)
        );
    }

    [Theory]
    [InlineData("Dice", "dice2016r")]
    [InlineData("SimpleClimate", "dice2007")]
    public void Modules_pass_within_a_config(string plugin, string config) =>
        Conformance.Verify(Folder(plugin), Repository.Config(config));

    [Fact]
    public void Incomplete_metadata_is_caught() =>
        Caught<Undocumented>(
            "metadata: Write the name 'Rate' in snake_case. Describe 'Rate' in one sentence. "
                + "Correct the unit of 'Rate': .*furlong.* outside its range"
        );

    [Fact]
    public void An_output_that_is_never_written_is_caught() => Caught<Silent>("outputs: 'forgotten' is never written");

    [Fact]
    public void An_output_that_is_not_finite_is_caught() => Caught<Undefined>("outputs: .* gave NaN for 'y'");

    [Fact]
    public void State_that_survives_a_run_is_caught() =>
        Caught<NeverResets>("repeat: .*'y' of 2000.* Reset all state in the first period");

    [Fact]
    public void A_value_that_is_kept_from_the_first_run_is_caught() => Caught<Remembers>("repeat: ");

    [Fact]
    public void State_that_is_not_saved_is_caught() => Caught<SavesNothing>("split: .* Let Save and Restore carry");

    [Fact]
    public void State_that_instances_share_is_caught() => Caught<Shares>("parallel: .* no static field");

    [Fact]
    public void A_lost_derivative_is_caught() =>
        Caught<DropsDerivative>("gradients: The derivative of 'y' by x of 2000 is 1, but finite differences give 2");

    [Fact]
    public void A_branch_on_a_value_is_caught() => Caught<Branches>("lanes: .* T.Select");

    private static string Folder(string plugin) => Path.Combine(Core.Plugins.ModuleCatalog.BuiltInFolder, plugin);

    private static void Caught<TModule>(string failure)
        where TModule : Module, new() =>
        Assert.Matches(failure, Assert.Throws<ConformanceException>(() => Conformance.Verify<TModule>()).Message);

    private abstract class Generic : GenericModule
    {
        protected Input X { get; } = new("x", "K", QuantityKind.Stock, "What it takes.");

        protected Output Y { get; } = new("y", "K", QuantityKind.Stock, "What it gives.");

        [Phase]
        public void Compute<T>(Step<T> step)
            where T : struct, IReal<T> => step[Y] = Of(step[X]);

        protected virtual T Of<T>(T x)
            where T : struct, IReal<T> => x;
    }

    private abstract class Plain : PlainModule
    {
        private readonly Input _x = new("x", "K", QuantityKind.Stock, "What it takes.");
        private readonly Output _y = new("y", "K", QuantityKind.Stock, "What it gives.");

        public override void Advance(PlainStep step) => step[_y] = Of(step[_x], step.IsFirst);

        protected abstract double Of(double x, bool isFirst);
    }

    [Module("faulty.undocumented", "Faulty.")]
    private sealed class Undocumented : Generic
    {
        public Parameter Rate { get; } = new("Rate", "furlong", "") { Default = 2, Max = 1 };
    }

    [Module("faulty.silent", "Faulty.")]
    private sealed class Silent : Generic
    {
        public Output Forgotten { get; } = new("forgotten", "1", QuantityKind.Stock, "Nothing.");
    }

    [Module("faulty.undefined", "Faulty.")]
    private sealed class Undefined : Generic
    {
        protected override T Of<T>(T x) => T.Log(-x);
    }

    [Module("faulty.drops_derivative", "Faulty.")]
    private sealed class DropsDerivative : Generic
    {
        protected override T Of<T>(T x) => x + T.Magnitude(x);
    }

    [Module("faulty.branches", "Faulty.")]
    private sealed class Branches : Generic
    {
        protected override T Of<T>(T x) => T.Magnitude(x) > 1.8 ? 2 * x : x;
    }

    [Module("faulty.never_resets", "Faulty.")]
    private sealed class NeverResets : Plain
    {
        private double _sum;

        protected override double Of(double x, bool isFirst) => _sum += x;
    }

    [Module("faulty.remembers", "Faulty.")]
    private sealed class Remembers : Plain
    {
        private double? _initial;

        protected override double Of(double x, bool isFirst)
        {
            _initial ??= x;
            return x - _initial.Value;
        }
    }

    [Module("faulty.saves_nothing", "Faulty.")]
    private sealed class SavesNothing : Plain
    {
        private double _sum;

        protected override double Of(double x, bool isFirst) => _sum = x + (isFirst ? 0 : _sum);
    }

    [Module("faulty.shares", "Faulty.")]
    private sealed class Shares : Plain
    {
        private static double _sum;

        protected override double Of(double x, bool isFirst) => _sum = x + (isFirst ? 0 : _sum);
    }
}
