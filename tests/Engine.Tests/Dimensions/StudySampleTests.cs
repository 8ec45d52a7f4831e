using CouplingEngine.Studies.Sweep;
using static CouplingEngine.Engine.Tests.Dimensions.ThreeRegions;

namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>The studies that repeat another, on a model with regions.</summary>
public class StudySampleTests
{
    private const string Game = """{ "kind": "game", "players": "region", "maximize": "regional_welfare" }""";
    private const string Coefficient = "modules.damage.damage_quadratic[Rich]";

    [Fact]
    public async Task Draws_in_lanes_equal_single_runs_for_each_label()
    {
        const string Output = """outputs={ "worst": { "of": "loss_share", "take": "max" } }""";
        StudyResult sample = await RunAsync(Sample(""" "record": ["loss_share", "capital[*]", "worst"] """), Output);

        // The grid's two draws are the midpoints of the halves of the range.
        StudyResult low = await RunAsync(Simulate, $"{Coefficient}=0.001", Output);
        StudyResult high = await RunAsync(Simulate, $"{Coefficient}=0.003", Output);
        (string Name, int? Year)[] recorded = [("loss_share", 2095), ("capital", 2095), ("worst", null)];
        foreach (var (name, year) in recorded)
        {
            foreach (string label in Labels)
            {
                double mean = (ValueOf(low, $"{name}[{label}]", year) + ValueOf(high, $"{name}[{label}]", year)) / 2;
                Assert.Equal(mean, ValueOf(sample, $"{name}_mean[{label}]", year), 1e-10 * mean);
            }
        }

        Assert.Equal(recorded.Length, sample.Charts.Count);
    }

    [Fact]
    public async Task A_sample_and_a_sweep_of_a_game_agree()
    {
        const string End = "time.end=2055";
        StudyResult sample = await RunAsync(Sample($""" "record": ["regional_welfare[*]"], "study": {Game} """), End);
        StudyResult sweep = await RunAsync(
            $$"""
            { "kind": "sweep", "study": {{Game}}, "over": { "{{Coefficient}}": [0.001, 0.003] },
              "record": { "payoff": { "of": "regional_welfare[Rich]" } } }
            """,
            End
        );

        Assert.True(sweep.Rows[0].Value > sweep.Rows[1].Value);
        Assert.Equal(sweep.Rows.Average(row => row.Value), ValueOf(sample, "regional_welfare_mean[Rich]"), 1e-4);
    }

    [Fact]
    public void An_unknown_label_is_refused_with_the_choices() =>
        Assert.Contains("Rich, Emerging, Developing", ErrorOf(Sample(""" "record": ["capital[Atlantis]"] """)));

    [Fact]
    public void A_draw_for_all_labels_may_not_replace_that_of_one()
    {
        const string Range = """ "distribution": "uniform", "min": 0, "max": 0.004 """;
        string study = $$"""
            { "kind": "sample", "vary": [
              { "parameter": "{{Coefficient}}", {{Range}} }, { "parameter": "damage.damage_quadratic", {{Range}} } ] }
            """;
        Assert.Contains("List that first", ErrorOf(study));
    }

    [Fact]
    public void An_axis_keeps_a_label_with_a_dot() =>
        Assert.Equal("initial[N. America]", SweepGrid.LastWord("modules.source.initial[N. America]"));

    [Fact]
    public async Task A_comparison_draws_each_label_s_difference()
    {
        StudyResult result = await RunAsync($$"""{ "kind": "compare", "against": { "{{Coefficient}}": 0.003 } }""");

        LabeledValues gains = result.Charts.Single(chart => chart.ByLabel?.View == LabelView.Bars).ByLabel!;
        Assert.Equal(
            Labels.Select(label => ValueOf(result, $"regional_welfare[{label}]")),
            gains.Values.Select(values => values[0])
        );
    }

    private static string Sample(string keys) =>
        $$"""
            { "kind": "sample", "design": "grid", "draws": 2, {{keys}},
              "vary": [{ "parameter": "{{Coefficient}}", "distribution": "uniform", "min": 0, "max": 0.004 }] }
            """;
}
