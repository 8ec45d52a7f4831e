namespace CouplingEngine.Engine.Tests.Reproduction;

/// <summary>The validation page states what the examples give today.</summary>
public class ValidationPageTests
{
    private static readonly ManualPage Page = ManualPage.Named("validation.md");

    [Fact]
    public async Task The_counts_of_met_and_missed_figures_are_current()
    {
        PublishedFigure[] figures = await PublishedFigure.AllAsync();
        var table = new MarkdownTable("Example", "Published figures:", "Met:", "Missed:");
        foreach (var example in figures.GroupBy(figure => figure.Config))
        {
            table.Add([$"`{example.Key}.json`", .. Counts([.. example])]);
        }

        table.Add(["All", .. Counts(figures)]);
        Page.AssertCurrent("counts", table.ToString());
    }

    [Fact]
    public async Task The_figures_that_stand_side_by_side_are_current()
    {
        PublishedFigure[] figures = await PublishedFigure.AllAsync();
        var dice = figures.Where(figure => figure.IsOfDiceFamily);

        Page.AssertCurrent("dice", SideBySide(dice.Where(figure => figure.IsMet && IsHeadline(figure.Ours))));
        Page.AssertCurrent("dice-misses", SideBySide(dice.Where(figure => !figure.IsMet)));
        Page.AssertCurrent("drouet", SideBySide(figures.Where(figure => figure.Config.Contains("goldstein"))));
        Page.AssertCurrent("valverde", SideBySide(figures.Where(figure => figure.Config.Contains("decision"))));
    }

    [Fact]
    public async Task The_social_costs_of_Martens_table_1_are_current()
    {
        PublishedFigure[] figures = await PublishedFigure.AllAsync();
        string[] climates = ["dice-printed", "dice", "page", "fund", "udeb"];
        var table = new MarkdownTable("Rate", "Damage", "DICE as printed:", "DICE:", "PAGE:", "FUND:", "UDEB:");
        foreach (string rate in new[] { "2.5", "3", "5" })
        {
            foreach (string damage in new[] { "fidf", "dice2007", "weitzman" })
            {
                string variable = $"scc_mean_{damage}_{rate}pct";
                var cells = climates.Select(climate => SocialCostCellAsync(climate, variable, figures));
                table.Add([$"{rate}%", $"`{damage}`", .. await Task.WhenAll(cells)]);
            }
        }

        Page.AssertCurrent("marten", table.ToString());
    }

    [Fact]
    public async Task The_list_of_all_figures_is_current()
    {
        var lines = (await PublishedFigure.AllAsync()).Select(figure =>
            $"{figure.Config},{figure.Case},{figure.Ours.Variable},{figure.Ours.Unit},{figure.Ours.Year},"
            + $"{figure.Published},{figure.Ours.Value:G8},{figure.Tolerance},{Verdict(figure)}\n"
        );

        const string Header = "config,case,variable,unit,year,published,here,tolerance,verdict\n";
        ManualPage.Named("validation.csv").AssertCurrent(Header + string.Concat(lines));
    }

    private static string[] Counts(PublishedFigure[] figures)
    {
        int met = figures.Count(figure => figure.IsMet);
        return [$"{figures.Length:N0}", $"{met:N0}", $"{figures.Length - met:N0}"];
    }

    private static bool IsHeadline(ResultRow row) =>
        row is { Year: null } or { Variable: "scc", Year: 2025 } or { Variable: "temperature", Year: 2100 or 2105 };

    private static string Verdict(PublishedFigure figure) => figure.IsMet ? "met" : "missed";

    private static string SideBySide(IEnumerable<PublishedFigure> figures)
    {
        var table = new MarkdownTable("Example", "Case", "Result", "Published:", "Here:", "Unit", "Verdict");
        foreach (PublishedFigure figure in figures)
        {
            string published = $"{figure.Published:G8}";
            int publishedDecimals = $"{published}.".Split('.')[1].Length;
            int decimals = Math.Clamp(publishedDecimals + 1, 2, 4);
            table.Add(
                figure.Config,
                figure.Case == "default" ? "" : figure.Case,
                $"`{figure.Ours.Variable}` {figure.Ours.Year}".TrimEnd(),
                published,
                figure.Ours.Value.ToString($"F{decimals}"),
                figure.Ours.Unit == "1" ? "" : figure.Ours.Unit,
                Verdict(figure)
            );
        }

        return table.ToString();
    }

    /// <summary>Our mean, in bold if it misses the published one, which follows in parentheses.</summary>
    private static async Task<string> SocialCostCellAsync(string climate, string variable, PublishedFigure[] figures)
    {
        string caseName = $"minicam/saturating/{climate}/grid10000";
        double ours = (await Examples.ResultAsync(PublishedFigure.Marten, caseName)).Value(variable, 2010);
        PublishedFigure? figure = figures.SingleOrDefault(figure =>
            figure.Case == caseName && figure.Ours.Variable == variable
        );
        return figure switch
        {
            null => $"{ours:F1}",
            { IsMet: true } => $"{ours:F1} ({figure.Published})",
            _ => $"**{ours:F1}** ({figure.Published})",
        };
    }
}
