namespace CouplingEngine.Engine.Tests.Shipping;

/// <summary>The files that state the terms and the version of what we ship.</summary>
public class NoticeTests
{
    private static readonly string Notices = File.ReadAllText(Repository.PathOf("NOTICES.md"));

    [Fact]
    public void Every_data_file_that_ships_has_a_notice()
    {
        var folders = Directory.GetDirectories(Repository.PathOf("plugins"), "Data", SearchOption.AllDirectories);
        foreach (string file in folders.Append(Repository.PathOf("configs", "data")).SelectMany(Directory.GetFiles))
        {
            Assert.Contains($"`{Path.GetRelativePath(Repository.Root, file).Replace('\\', '/')}`", Notices);
        }
    }

    [Fact]
    public void Every_library_beside_the_command_has_a_notice()
    {
        string[] credited =
        [
            .. Notices[Notices.IndexOf("| Assemblies", StringComparison.Ordinal)..]
                .Split('\n')
                .TakeWhile(line => line.Length > 0)
                .SelectMany(row => row.Split('|')[1].Split(',', StringSplitOptions.TrimEntries)),
        ];
        string[] known = ["couple", "CouplingEngine", .. credited];

        var libraries = Directory.GetFiles(Repository.Built("Cli"), "*.dll").Select(file => Path.GetFileName(file));
        Assert.All(libraries, library =>
            Assert.Contains(known, name => library.StartsWith($"{name}.", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void The_citation_names_this_version() =>
        Assert.Contains($"version: {RunRecord.ProgramVersion}", File.ReadLines(Repository.PathOf("CITATION.cff")));
}
