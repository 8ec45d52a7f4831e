using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies;

/// <summary>One entry of a config's <c>headline</c>: a result to show beside the study's own figures.</summary>
internal sealed class HeadlineEntry : ConfigSection
{
    /// <summary>A run that goes on beyond this year does so for the sake of its sums, and its last year tells a reader little.</summary>
    private const int LastYearOfInterest = 2200;

    [Description("the result to show.")]
    public required string Of { get; init; }

    [Description("Its year.")]
    public int? Year { get; init; }

    public static HeadlineEntry Read(ConfigNode entry) =>
        (entry.IsObject ? entry : ConfigNode.Empty(entry.Origin).With("of", entry)).Bind<HeadlineEntry>();

    /// <summary>Adds the figure, unless the result shows it already.</summary>
    public void AddTo(StudyResult result)
    {
        List<ResultRow> rows = result.Rows.FindAll(row => row.Variable == Of);
        if (Figure(rows) is not { } figure)
        {
            string lack =
                rows.Count == 0
                    ? "the study gives no such numbers. Name another result"
                    : $"it has no value in {Year}. Name another year";
            result.Warnings.AddRange(
                result.Outcome == Outcome.Done ? [UnusedKeys.Warning($"headline '{Of}'", $"{lack}.")] : []
            );
            return;
        }

        bool isShown = result.Headline.Any(shown =>
            shown.Variable == Of && shown.Subcase == figure.Subcase && (Year is null || shown.Year == Year)
        );
        if (!isShown)
        {
            result.Headline.Add(figure);
        }
    }

    private ResultRow? Figure(List<ResultRow> rows)
    {
        if (Year is not null)
        {
            return rows.FindLast(row => row.Year == Year);
        }

        ResultRow? last = rows.LastOrDefault();
        return last?.Year > LastYearOfInterest ? rows.FindLast(row => row.Year <= Simulation.CenturyEnd) ?? last : last;
    }
}
