namespace CouplingEngine.Engine.Tests.Support;

/// <summary>The pages in <c>docs</c>, whose examples the tests run.</summary>
internal static class Manual
{
    /// <summary>The one fenced block of a page that holds some text.</summary>
    public static string Block(string page, string text) =>
        Assert.Single(
            File.ReadAllText(Repository.PathOf("docs", page))
                .Split("```")
                .Where((_, part) => part % 2 == 1)
                .Select(block => block[(block.IndexOf('\n') + 1)..]),
            block => block.Contains(text)
        );

    /// <summary>Replaces what stands between <c>&lt;!-- NAME --&gt;</c> and <c>&lt;!-- end --&gt;</c>.</summary>
    public static void Rewrite(string page, string name, string text)
    {
        string path = Repository.PathOf("docs", page),
            marker = $"<!-- {name} -->";
        string[] parts = File.ReadAllText(path).Split(marker);
        File.WriteAllText(
            path,
            $"{parts[0]}{marker}\n{text}\n{parts[1][parts[1].IndexOf("<!-- end -->", StringComparison.Ordinal)..]}"
        );
    }
}
