namespace CouplingEngine.Core.Results;

/// <summary>The warnings of one cause, over all the cases of a run.</summary>
/// <param name="Message">As the first of the cases gave it.</param>
public sealed record CaseWarning(string Cause, string Message, IReadOnlyList<string> Cases)
{
    private const int MaxCasesNamed = 5;

    /// <summary>One line, which names the cases unless it holds alike for all of them.</summary>
    public string Text { get; private init; } = Message;

    /// <summary>One warning for each cause, in the order in which the causes first appear.</summary>
    internal static CaseWarning[] Merge(IReadOnlyList<(string Case, IEnumerable<RunWarning> Warnings)> cases)
    {
        List<Occurrence> occurrences = [];
        foreach (var (caseName, warnings) in cases)
        {
            foreach (RunWarning warning in warnings.DistinctBy(warning => warning.Cause))
            {
                occurrences.Add(new Occurrence(warning.Cause, caseName, MessageWithRunCount(warning)));
            }
        }

        var byCause = occurrences.GroupBy(occurrence => occurrence.Cause);
        return [.. byCause.Select(sameCause => Combine([.. sameCause], cases.Count))];
    }

    private static string MessageWithRunCount(RunWarning warning) =>
        warning.Runs == 1 ? warning.Message : $"{warning.Message} The same holds in {warning.Runs:N0} runs in all.";

    private static CaseWarning Combine(Occurrence[] sameCause, int caseCount)
    {
        Occurrence first = sameCause[0];
        string[] cases = [.. sameCause.Select(occurrence => occurrence.Case)];
        bool messagesDiffer = sameCause.Any(occurrence => occurrence.Message != first.Message);

        string text = first.Message;
        if (messagesDiffer)
        {
            text = $"{ListCases(cases[..1])}: {first.Message} Much the same holds in {ListCases(cases[1..])}.";
        }
        else if (cases.Length < caseCount)
        {
            text = $"{ListCases(cases)}: {first.Message}";
        }

        return new CaseWarning(first.Cause, first.Message, cases) { Text = text };
    }

    private static string ListCases(string[] names)
    {
        string noun = names.Length == 1 ? "case" : "cases";
        return $"{noun} {MessageText.List(names, MaxCasesNamed)}";
    }

    /// <summary>A warning as one case raised it.</summary>
    private sealed record Occurrence(string Cause, string Case, string Message);
}
