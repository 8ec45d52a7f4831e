using System.Text.RegularExpressions;
using CouplingEngine.Engine.Tests.Reproduction;
using CouplingEngine.Engine.Tests.Shipping;

namespace CouplingEngine.Engine.Tests.Manual;

/// <summary>
/// Each figure that the README states is what the examples give. <see cref="InstallTests"/> runs its installation.
/// </summary>
public class ReadmeTests
{
    private static readonly string Readme = ManualPage.Readme.Text.ReplaceLineEndings(" ");

    [Fact]
    public async Task It_counts_the_published_figures_that_are_met_and_missed()
    {
        PublishedFigure[] figures = await PublishedFigure.AllAsync();
        PublishedFigure[] missed = [.. figures.Where(figure => !figure.IsMet)];
        int met = figures.Length - missed.Length;
        int ofMarten = missed.Count(figure => figure.Config == PublishedFigure.Marten);
        int ofClimate = missed.Count(figure => figure.Config.Contains("goldstein"));

        Assert.Contains($"Of {figures.Length:N0} published figures that we check, {met:N0} are met", Readme);
        Assert.Contains($"and {missed.Length} are not", Readme);
        Assert.Contains($"{ofMarten} are social costs", Readme);
        Assert.Contains($"{ofClimate} rest on the 3-D climate", Readme);
    }

    [Fact]
    public async Task It_states_the_answer_of_the_main_job()
    {
        StudyResult result = await Examples.ResultAsync("warming-limit");
        double area = result.Series("area_over_threshold").Max();
        double cost = result.Value("policy_cost_present_value");
        double share = result.Value("policy_cost_share");

        Assert.Contains($"At most {100 * area:F1}% of the globe", Readme);
        Assert.Contains($"{cost:F2} trillion dollars or {100 * share:F3}% of consumption", Readme);
    }

    [Fact]
    public async Task Drouets_caps_are_as_near_as_it_says()
    {
        var caps = (await PublishedFigure.AllAsync()).Where(figure => figure.Ours.Variable == "cap");
        Assert.Equal(4, caps.Count());
        Assert.Contains($"Caps within {LargestMissInPercent(caps)}% of the paper's", Readme);
    }

    [Fact]
    public async Task Martens_social_costs_are_as_near_as_it_says()
    {
        var aboveTenDollars = (await PublishedFigure.AllAsync()).Where(figure =>
            figure is { Config: PublishedFigure.Marten, Published: > 10 }
        );
        Assert.Contains($"Those above 10 dollars within {LargestMissInPercent(aboveTenDollars)}%", Readme);
    }

    [Fact]
    public async Task It_states_the_warming_of_the_three_dimensional_climate()
    {
        PublishedFigure warming = (await PublishedFigure.AllAsync()).Single(figure =>
            figure is { Config: "goldstein-forced", Ours.Variable: "temperature" }
        );
        Assert.Contains($"{warming.Ours.Value:F2} K in {warming.Ours.Year}; the paper has {warming.Published}", Readme);
    }

    [Fact]
    public async Task It_states_the_welfare_of_DICE_2016R()
    {
        PublishedFigure welfare = (await PublishedFigure.AllAsync()).Single(figure =>
            figure is { Config: "dice2016r", Case: "optimal", Ours.Variable: "welfare" }
        );
        Assert.Equal($"{welfare.Published:F4}", $"{welfare.Ours.Value:F4}");
        Assert.Contains($"Welfare {welfare.Ours.Value:F4}, as in GAMS", Readme);
    }

    [Fact]
    public void Its_agreement_with_FaIR_is_the_tolerance_that_the_tests_of_FaIR_hold()
    {
        double tolerance = ReferenceFile
            .Read("fair/scenarios.csv")
            .Where(row => row.Expected.Variable == "temperature")
            .Max(row => row.Tolerance);
        Assert.Contains($"Within {tolerance:0.#########} K of the Python original", Readme);
    }

    /// <summary>Time is measured by the benchmarks, and never in a test.</summary>
    [Fact]
    public void Its_speeds_are_those_of_the_benchmarks()
    {
        string benchmarks = ManualPage.Named("benchmarks.md").Text;
        MatchCollection speeds = Regex.Matches(Readme, @"\b[\d.]+ (ms|s|years/s)\b");

        Assert.NotEmpty(speeds);
        Assert.All(speeds, speed => Assert.Contains($"| {speed.Value} |", benchmarks));
    }

    [SkippableFact]
    public async Task Its_first_steps_work_as_written()
    {
        using var user = Newcomer.WithThisBuild();
        await user.TypeAsync(ManualPage.Readme.BlockWith("couple report"));
        Assert.Contains("fair.energy_balance", File.ReadAllText(user.Scratch.PathOf("out", "both", "report.html")));
    }

    private static double LargestMissInPercent(IEnumerable<PublishedFigure> figures) =>
        Math.Ceiling(100 * figures.Max(figure => Math.Abs(figure.Ours.Value / figure.Published - 1)));
}
