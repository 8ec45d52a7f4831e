using System.Text.RegularExpressions;

namespace CouplingEngine.Engine.Tests.Reproduction;

/// <summary>Every config in <c>configs</c>.</summary>
public class ExampleTests
{
    private static readonly string[] Names =
    [
        .. Directory
            .GetFiles(Repository.PathOf("configs"), "*.json")
            .Select(file => Path.GetFileNameWithoutExtension(file))
            .Order(),
    ];

    /// <summary>These follow Drouet et al. (2004), whose policy breaks its limit on the economy's own path, and warn of it.</summary>
    private static readonly string[] PapersMethod = ["oracle-goldstein", "oracle-goldstein-variants"];

    public static TheoryData<string> Examples { get; } = [.. Names];

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_is_valid_and_says_first_how_long_it_takes(string name)
    {
        Assert.NotEmpty(Experiment.Load(Repository.Config(name)).Cases);
        string header = string.Join(
            ' ',
            File.ReadLines(Repository.Config(name))
                .TakeWhile(line => line.StartsWith("//", StringComparison.Ordinal))
                .Select(line => line[2..].Trim())
        );
        Assert.Matches(new Regex(@"takes? .*(second|minute|\d s\b)", RegexOptions.IgnoreCase), header);
    }

    [Fact]
    [Trait("Category", "Reproduction")]
    public async Task Every_example_runs_and_the_validation_page_is_rewritten()
    {
        Dictionary<string, RunRecord> runs = [];
        foreach (string name in Names)
        {
            runs[name] = await Experiment.Load(Repository.Config(name)).RunAsync();
            Assert.All(runs[name].Cases, studyCase =>
                Assert.True(
                    studyCase.Result.Outcome == Outcome.Done,
                    $"{name}, {studyCase.Name}: {studyCase.Result.Summary}"
                )
            );
            Assert.True(
                runs[name].Warnings.Count == 0 || PapersMethod.Contains(name),
                $"{name}: {string.Join(' ', runs[name].Warnings.Select(warning => warning.Text))}"
            );
        }

        PublishedFigure[] figures = [.. PublishedFigure.All(runs)];
        Manual.Rewrite("validation.md", "counts", ValidationTables.Counts(figures));
        Manual.Rewrite(
            "validation.md",
            "dice",
            ValidationTables.SideBySide(
                figures.Where(figure => figure.Tolerance is not null && IsHeadline(figure.Ours))
            )
        );
        Manual.Rewrite(
            "validation.md",
            "drouet",
            ValidationTables.SideBySide(figures.Where(figure => figure.Config.Contains("goldstein")))
        );
        Manual.Rewrite(
            "validation.md",
            "marten",
            ValidationTables.SocialCosts(runs["scc-temperature-models"], figures)
        );
        Manual.Rewrite(
            "validation.md",
            "valverde",
            ValidationTables.SideBySide(
                figures.Where(figure => figure.Tolerance is null && !figure.Config.Contains("goldstein"))
            )
        );
        Manual.Rewrite("oracles.md", "variants", ValidationTables.OracleVariants(runs["oracle-goldstein-variants"]));
        Manual.Rewrite(
            "oracles.md",
            "frontier",
            ValidationTables.Frontier(runs["warming-limit-frontier"].Cases[0].Result)
        );
        await File.WriteAllLinesAsync(
            Repository.PathOf("docs", "validation.csv"),
            [
                "config,case,variable,unit,year,published,here,tolerance",
                .. figures.Select(figure =>
                    $"{figure.Config},{figure.Case},{figure.Ours.Variable},{figure.Ours.Unit},{figure.Ours.Year},{figure.Published},{figure.Ours.Value:G8},{figure.Tolerance}"
                ),
            ]
        );

        Assert.DoesNotContain(figures, figure => figure.Tolerance is not null && !figure.IsMet);
        AssertVariantsMeetTheirLimits(
            runs["oracle-goldstein-variants"]
                .Cases.ToDictionary(studyCase => studyCase.Name, studyCase => studyCase.Result)
        );
        AssertFrontierMeetsItsLimits(runs["warming-limit-frontier"].Cases[0].Result);
    }

    private static void AssertFrontierMeetsItsLimits(StudyResult frontier)
    {
        IEnumerable<double> limits = frontier.Tables[0].Rows.Select(row => row[0].Number!.Value);
        Assert.All(limits.Zip(frontier.Series("highest_area")), point =>
            Assert.InRange(point.Second, point.First - 0.01, point.First)
        );
        Assert.All(frontier.Series("climate_years"), years => Assert.InRange(years, 300, 2500));
        Assert.Equal(frontier.Series("cost").OrderDescending(), frontier.Series("cost"));
        Assert.Empty(frontier.Warnings);
    }

    private static bool IsHeadline(ResultRow row) =>
        row is { Year: null } or { Variable: "scc", Year: 2025 } or { Variable: "temperature", Year: 2100 or 2105 };

    private static void AssertVariantsMeetTheirLimits(Dictionary<string, StudyResult> cases)
    {
        foreach (var (name, result) in cases)
        {
            double limit = name.StartsWith("limit-", StringComparison.Ordinal)
                ? double.Parse(name["limit-".Length..])
                : 0.5;
            Assert.InRange(
                result.Series("area_over_threshold")[^1],
                name is "overturning" or "limit-1.0" ? 0 : limit - 0.01,
                limit
            );
        }

        Assert.Equal(1, cases["cold-start"].Value("policy_cost") / cases["paper"].Value("policy_cost"), 0.01);
        Assert.InRange(cases["19-milestones"].Value("climate_years"), 200, 8000);
        Assert.True(cases["overturning"].Value("atlantic_overturning", 2195) >= 21.9);

        double[] carbon = cases["250-years"].Series("carbon_atmosphere"),
            costs =

            [
                .. cases
                    .Where(studyCase => studyCase.Key.StartsWith("limit-", StringComparison.Ordinal))
                    .Select(studyCase => studyCase.Value.Value("policy_cost")),
            ];
        Assert.All(carbon.Zip(carbon.Skip(1)), pair => Assert.True(pair.Second >= pair.First - 1e-6));
        Assert.Equal(costs.OrderDescending(), costs);
    }
}
