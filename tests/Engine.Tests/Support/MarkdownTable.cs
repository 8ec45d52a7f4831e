namespace CouplingEngine.Engine.Tests.Support;

/// <summary>A table for the manual.</summary>
/// <param name="headings">One that ends in a colon heads a column of numbers, which is aligned to the right.</param>
internal sealed class MarkdownTable(params string[] headings)
{
    private readonly List<string> _lines =
    [
        Line(headings.Select(heading => heading.TrimEnd(':'))),
        Line(headings.Select(heading => heading.EndsWith(':') ? "---:" : "---")),
    ];

    public void Add(params string[] cells) => _lines.Add(Line(cells));

    public override string ToString() => string.Join('\n', _lines);

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";
}
