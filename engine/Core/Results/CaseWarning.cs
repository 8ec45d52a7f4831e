namespace CouplingEngine.Core.Results;

/// <summary>The warnings of one cause, over all the cases of a run.</summary>
/// <param name="Message">As the first of the cases gave it.</param>
public sealed record CaseWarning(string Cause, string Message, IReadOnlyList<string> Cases)
{
    private const int MostCasesNamed = 5;

    /// <summary>One line, which names the cases unless it holds alike for all of them.</summary>
    public string Text { get; private init; } = Message;

    internal static CaseWarning[] Merge(IReadOnlyList<(string Case, IEnumerable<RunWarning> Warnings)> cases) =>
        [
            .. from studyCase in cases
            from warning in studyCase.Warnings.DistinctBy(warning => warning.Cause)
            group (studyCase.Case, Message: WithCount(warning)) by warning.Cause into sameCause
            select Of(sameCause.Key, [.. sameCause], cases.Count),
        ];

    private static string WithCount(RunWarning warning) =>
        warning.Runs == 1 ? warning.Message : $"{warning.Message} The same holds in {warning.Runs:N0} runs in all.";

    private static CaseWarning Of(string cause, (string Case, string Message)[] raised, int allCases)
    {
        string message = raised[0].Message;
        string[] names = [.. raised.Select(one => one.Case)];
        bool isAlike = raised.All(one => one.Message == message);
        string text =
            !isAlike ? $"{Listed(names[..1])}: {message} Much the same holds in {Listed(names[1..])}."
            : names.Length < allCases ? $"{Listed(names)}: {message}"
            : message;
        return new CaseWarning(cause, message, names) { Text = text };
    }

    private static string Listed(string[] names)
    {
        string more = names.Length > MostCasesNamed ? $" and {names.Length - MostCasesNamed} more" : "";
        return $"{(names.Length == 1 ? "case" : "cases")} {string.Join(", ", names.Take(MostCasesNamed))}{more}";
    }
}
