using System.Globalization;
using CouplingEngine.Engine.Tests.Give;

namespace CouplingEngine.Engine.Tests.Reproduction;

/// <summary>A figure from a publication, and ours.</summary>
/// <param name="Tolerance">
/// What the printed rounding and the optimizer behind the figure leave open, and no more.
/// </param>
internal sealed record PublishedFigure(string Config, string Case, ResultRow Ours, double Published, double Tolerance)
{
    public const string Marten = "scc-temperature-models";

    /// <summary>The same four caps as <c>linear-impact</c>, from an intercept that was fitted to them.</summary>
    private const string RefittedCase = "linear-impact-refit";

    private static readonly Lazy<Task<PublishedFigure[]>> Figures = new(CollectAsync);

    public bool IsMet => Math.Abs(Ours.Value - Published) <= Tolerance;

    public bool IsOfDiceFamily => IsDiceFamily(Config);

    /// <summary>All published figures that the reference files hold.</summary>
    public static Task<PublishedFigure[]> AllAsync() => Figures.Value;

    private static bool IsDiceFamily(string config) =>
        File.Exists(Repository.PathOf("tests", "Engine.Tests", "Reference", "dice", $"{config}.csv"));

    private static async Task<PublishedFigure[]> CollectAsync()
    {
        List<PublishedFigure> figures = [];
        foreach (string config in Examples.Names.Where(IsDiceFamily))
        {
            figures.AddRange(await FromReferenceFileAsync(config, $"dice/{config}.csv"));
        }

        figures.AddRange(await FromReferenceFileAsync("rice2010", "rice/published.csv"));
        figures.AddRange(OfGive());
        figures.AddRange(await FromReferenceFileAsync(Marten, "scc/published-table1.csv"));
        string printed = Repository.PathOf("tests", "Engine.Tests", "Reference", "printed.csv");
        foreach (string line in File.ReadLines(printed).Skip(1))
        {
            figures.Add(await FromPrintedAsync(line.Split(',')));
        }

        return [.. figures];
    }

    /// <summary>These are of the example's damages on the authors' own climate.</summary>
    private static IEnumerable<PublishedFigure> OfGive() =>
        from caseName in ReferenceFile.Read(GiveCases.Published).Select(row => row.Case).Distinct()
        from comparison in GiveCases.Compare(caseName)
        let row = comparison.Reference
        select new PublishedFigure("give", caseName, comparison.Ours!, row.Expected.Value, row.Tolerance);

    private static async Task<IEnumerable<PublishedFigure>> FromReferenceFileAsync(string config, string file)
    {
        Dictionary<ResultKey, ResultRow> ours = ReferenceFile.ByKey(await Examples.AllCasesAsync(config));
        return from row in ReferenceFile.Read(file)
            where row.IsPublished && row.Case != RefittedCase
            select new PublishedFigure(config, row.Case, ours[row.Key], row.Expected.Value, ToleranceOf(config, row));
    }

    /// <summary>
    /// Some tolerances of the reference files are wide enough for a known miss, so that a test notices if it grows.
    /// Whether such a figure is met is judged by the tolerance of the figures beside it.
    /// </summary>
    private static double ToleranceOf(string config, ReferenceRow row) =>
        (config, row.Case, row.Expected.Variable) switch
        {
            ("dice1992", "optimal", "scc") => Math.Round(0.003 * row.Expected.Value, 3),
            ("rceg", "query3", _) => 0.02,
            ("rceg", "linear-impact", _) => 0.05,
            ("kosugi2009", _, "consumption_drop") => 0.006,
            (Marten, _, _) => 0.5,
            (_, _, "control_rate" or "savings_rate") => Math.Min(row.Tolerance, 0.01),
            _ => row.Tolerance,
        };

    /// <param name="cells">The config, the case, the variable, the year and the value as it was printed.</param>
    private static async Task<PublishedFigure> FromPrintedAsync(string[] cells)
    {
        string config = cells[0];
        int? year = cells[3].Length == 0 ? null : int.Parse(cells[3], CultureInfo.InvariantCulture);
        var key = new ResultKey(Case: cells[1], Variable: cells[2], year);
        ResultRow ours = ReferenceFile.ByKey(await Examples.AllCasesAsync(config))[key];

        decimal printed = decimal.Parse(cells[4], CultureInfo.InvariantCulture);
        double halfOfLastDigit = 0.5 / Math.Pow(10, printed.Scale);
        return new PublishedFigure(config, key.Case, ours, (double)printed, halfOfLastDigit);
    }
}
