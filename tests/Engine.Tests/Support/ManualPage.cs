using System.Text.RegularExpressions;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>A fenced block of a page.</summary>
/// <param name="Language">The word after the opening fence, such as <c>sh</c>.</param>
internal sealed record CodeBlock(string Language, string Text);

/// <summary>A page of the manual, whose examples the tests run and whose generated parts they keep current.</summary>
internal sealed class ManualPage(string path)
{
    private const string UpdateVariable = "COUPLE_UPDATE_DOCS";
    private const string EndMarker = "<!-- end -->";

    /// <summary>Tests that run side by side may update different parts of one page.</summary>
    private static readonly Lock Updating = new();

    public static ManualPage Readme { get; } = new(Repository.PathOf("README.md"));

    public string Text => File.ReadAllText(path);

    public IEnumerable<CodeBlock> Blocks =>
        Regex
            .Matches(Text, @"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
            .Select(match => new CodeBlock(match.Groups[1].Value, match.Groups[2].Value));

    public static ManualPage Named(string name) => new(Repository.PathOf("docs", name));

    /// <summary>The one fenced block that holds some text.</summary>
    public string BlockWith(string text) => Assert.Single(Blocks, block => block.Text.Contains(text)).Text;

    /// <summary>Asserts that the whole page is this text, or makes it so if the user has asked for an update.</summary>
    public void AssertCurrent(string expected)
    {
        lock (Updating)
        {
            AssertOrUpdate(expected, "the page");
        }
    }

    /// <summary>The same for the part between <c>&lt;!-- NAME --&gt;</c> and <c>&lt;!-- end --&gt;</c>.</summary>
    public void AssertCurrent(string name, string expected)
    {
        lock (Updating)
        {
            string marker = $"<!-- {name} -->";
            string[] aroundMarker = Text.Split(marker);
            Assert.True(aroundMarker.Length == 2, $"{path} needs the marker {marker} once.");
            string rest = aroundMarker[1][aroundMarker[1].IndexOf(EndMarker, StringComparison.Ordinal)..];
            AssertOrUpdate($"{aroundMarker[0]}{marker}\n{expected}\n{rest}", $"the part '{name}'");
        }
    }

    private void AssertOrUpdate(string expected, string part)
    {
        string? difference = PrintedText.FirstDifference(Text, expected);
        if (difference is null)
        {
            return;
        }

        Assert.True(
            Environment.GetEnvironmentVariable(UpdateVariable) == "true",
            $"In {path}, {part} is out of date: {difference}\n"
                + $"If the new text is right, repeat with {UpdateVariable}=true."
        );
        File.WriteAllText(path, expected);
    }
}
