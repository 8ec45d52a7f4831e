using CouplingEngine.Testing;

namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>What the listings, the conformance checks and the template make of indexed modules.</summary>
public class AuthorToolTests
{
    [Fact]
    public void Indexed_modules_without_a_preset_pass_the_checks()
    {
        Conformance.Verify<Sound>();
        Conformance.Verify<Plain>();
    }

    [Fact]
    public void A_derivative_that_one_label_loses_is_caught() =>
        Assert.Matches(@"gradients: The derivative of 'y\[South\]' by x\[South\]", FailureOf<DropsLastDerivative>());

    [Fact]
    public void Faulty_dimensions_are_caught() =>
        Assert.Matches(
            "dimension 'Sector' in snake_case.* 'rate' is no port.* Rename the dimension 'year'",
            FailureOf<Misdeclared>()
        );

    [Fact]
    public async Task A_check_shows_labels_wiring_and_origins_by_family()
    {
        using var folder = new TemporaryFolder();
        string[] change = ["--set", "modules.damage.damage_linear[Rich]=0.5"];
        Exit exit = await Couple.RunAsync(folder.Folder, ["check", ThreeRegions.Config, "--case", "nash", .. change]);

        Assert.Matches("region +3 +economy, damage +Rich, Emerging, Developing", exit.Output);
        Assert.Single(exit.Output.Split('\n'), line => line.Contains("damage.loss_share["));
        Assert.Matches(@"damage_linear\[Rich\] +0.5 +1/K +--set", exit.Output);
        Assert.Matches(@"damage_linear\[Emerging, Developing\] +Emerging 0.001048.*three-regions.csv", exit.Output);
    }

    [Fact]
    public void The_guide_shows_the_template_s_regional_module()
    {
        string template = File.ReadAllText(Repository.PathOf("plugins", "Template", "RegionalDamage.cs"));
        string guide = File.ReadAllText(Repository.PathOf("docs", "plugins.md"));
        Assert.Contains(template.Replace("my_plugin", "my_damage"), guide);
    }

    private static string FailureOf<TModule>()
        where TModule : Module, new() =>
        Assert.Throws<ConformanceException>(() => Conformance.Verify<TModule>()).Message;

    private abstract class Squares : GenericModule
    {
        private readonly Indexed<Input> _x = new(Dimension.Region, new("x", "1", QuantityKind.Stock, "It takes."));

        private readonly Indexed<Output> _y = new(Dimension.Region, new("y", "1", QuantityKind.Stock, "It gives."))
        {
            AddsUp = true,
        };

        protected virtual bool DropsLast => false;

        [Phase]
        public void Square<T>(Step<T> step)
            where T : struct, IReal<T>
        {
            for (int region = 0; region < _y.Count; region++)
            {
                T x = step[_x[region]];
                step[_y[region]] = DropsLast && region == _y.Count - 1 ? x * T.Magnitude(x) : x * x;
            }
        }
    }

    [Module("indexed.sound", "Squares its input.")]
    private sealed class Sound : Squares;

    [Module("indexed.drops", "Loses a derivative in its last region.")]
    private sealed class DropsLastDerivative : Squares
    {
        protected override bool DropsLast => true;
    }

    [Module("indexed.misdeclared", "Has faulty dimensions.")]
    private sealed class Misdeclared : Squares
    {
        public Indexed<Parameter> Rate { get; } = new(new("Sector"), new("rate", "1", "A rate.")) { AddsUp = true };

        public Indexed<Parameter> Age { get; } = new(new("year"), new("age", "1", "An age."));
    }

    [Module("indexed.plain", "Gives a parameter by a dimension of its own.")]
    private sealed class Plain : PlainModule
    {
        private readonly Indexed<Parameter> _level = new(new("sector"), new("level", "1", "A level.") { Default = 2 });
        private readonly Indexed<Output> _y = new(new("sector"), new("y", "1", QuantityKind.Stock, "It gives."));

        public override void Advance(PlainStep step)
        {
            for (int sector = 0; sector < _y.Count; sector++)
            {
                step[_y[sector]] = step[_level[sector]];
            }
        }
    }
}
