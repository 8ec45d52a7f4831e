using System.Text.RegularExpressions;

namespace CouplingEngine.Engine.Tests.Manual;

public class LinkTests
{
    [Fact]
    public void Every_link_within_the_manual_leads_to_a_file_and_a_heading()
    {
        string[] pages = [.. Directory.GetFiles(Repository.Root, "*.md"), .. PagesOfManual()];
        Assert.Empty(
            from page in pages
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]*)#?([^)]*)\)")
            where !Exists(page, file: link.Groups[1].Value, anchor: link.Groups[2].Value)
            select $"{page}: {link.Value}"
        );
    }

    [Fact]
    public void The_readme_links_to_every_page() =>
        Assert.All(PagesOfManual(), page =>
            Assert.Contains($"(docs/{Path.GetFileName(page)})", ManualPage.Readme.Text)
        );

    private static string[] PagesOfManual() => Directory.GetFiles(Repository.PathOf("docs"), "*.md");

    private static bool Exists(string page, string file, string anchor)
    {
        string target = file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, file);
        if (!Path.Exists(target))
        {
            return false;
        }

        return anchor.Length == 0
            || File.ReadLines(target).Any(line => line.StartsWith('#') && AnchorOf(line) == anchor);
    }

    private static string AnchorOf(string heading) =>
        Regex.Replace(heading.ToLowerInvariant(), @"[^\w -]", "").Trim().Replace(' ', '-');
}
