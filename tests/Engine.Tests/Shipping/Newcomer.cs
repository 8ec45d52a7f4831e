using System.Diagnostics;
using System.Text.RegularExpressions;

namespace CouplingEngine.Engine.Tests.Shipping;

/// <summary>A user at a shell in a temporary folder, with .NET tools and plugins of their own.</summary>
internal sealed class Newcomer : IDisposable
{
    /// <summary>Packing shares the processor with all other tests.</summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(15);

    public TemporaryFolder Scratch { get; } = new();

    private string ToolFolder => Scratch.PathOf("home", ".dotnet", "tools");

    /// <summary>A user whose <c>couple</c> is the one that was built with the tests, which saves packing it.</summary>
    public static Newcomer WithThisBuild()
    {
        var user = new Newcomer();
        string program = Path.Combine(AppContext.BaseDirectory, "couple");
        Directory.CreateDirectory(user.ToolFolder);
        File.CreateSymbolicLink(Path.Combine(user.ToolFolder, "couple"), program);
        return user;
    }

    /// <summary>Runs a command that has to succeed, and gives its output.</summary>
    /// <param name="folder">Within the newcomer's own.</param>
    public async Task<string> TypeAsync(string command, string folder = "") => (await RunAsync(command, folder)).Output;

    /// <summary>
    /// Does what a page says. A block of <c>sh</c> is typed, and must raise no warning. A block of <c>text</c> holds
    /// lines that the last commands printed. Every other block is a file, which its first line names in a comment.
    /// </summary>
    /// <param name="afterSaving">Is told the path of each file that the page has had the user save.</param>
    public async Task FollowAsync(ManualPage page, Action<string>? afterSaving = null)
    {
        string[] printed = [];
        foreach (CodeBlock block in page.Blocks)
        {
            switch (block.Language)
            {
                case "sh":
                    Exit exit = await RunAsync(block.Text, folder: "");
                    Assert.DoesNotContain("warning:", exit.Error);
                    printed = exit.Output.Split('\n');
                    break;
                case "text":
                    AssertPrinted(block.Text, printed);
                    break;
                default:
                    string name = Regex.Match(block.Text, @"^(?://|#) (\S+)\n").Groups[1].Value;
                    string path = Scratch.Write(name, block.Text);
                    afterSaving?.Invoke(path);
                    break;
            }
        }
    }

    /// <summary>A variable's values in the results of a run, whose folder is <c>out/NAME</c>.</summary>
    public double[] Results(string name, string variable)
    {
        var rows = File.ReadLines(Scratch.PathOf("out", name, "results.csv")).Select(line => line.Split(','));
        return [.. rows.Where(cells => cells[1] == variable).Select(cells => double.Parse(cells[^1]))];
    }

    public void Dispose() => Scratch.Dispose();

    private static void AssertPrinted(string shown, string[] printed)
    {
        foreach (string line in shown.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            bool isPrinted = printed.Any(other => PrintedText.LinesAgree(line, other));
            Assert.True(isPrinted, $"The page shows\n{line}\nbut the output is\n{string.Join('\n', printed)}");
        }
    }

    private async Task<Exit> RunAsync(string command, string folder)
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        var start = new ProcessStartInfo("sh", ["-ec", command])
        {
            WorkingDirectory = Scratch.PathOf(folder),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        SetEnvironment(start.Environment, installsTool: command.StartsWith("dotnet tool", StringComparison.Ordinal));

        using Process process = Process.Start(start)!;
        Exit exit = await Couple.FinishAsync(process, Timeout);
        Assert.True(exit.Code == 0, $"{command}\n{exit.Output}\n{exit.Error}");
        return exit;
    }

    private void SetEnvironment(IDictionary<string, string?> environment, bool installsTool)
    {
        // What the test runner and a git hook pass down would tie the command to the checkout.
        foreach (
            string inherited in environment.Keys.Where(name => Regex.IsMatch(name, "^((?i)MSBuild|GIT_)")).ToList()
        )
        {
            environment.Remove(inherited);
        }

        environment["PATH"] = ToolFolder + Path.PathSeparator + environment["PATH"];
        environment["COUPLE_PLUGINS"] = Scratch.PathOf("home", "plugins");
        environment["MSBUILDDISABLENODEREUSE"] = "1";
        // The checkout's own build has run them, and they take most of a compilation.
        environment["RunAnalyzers"] = "false";

        // Builds keep the real home, for its feeds and its cache of other people's packages. None of ours gets there.
        if (installsTool)
        {
            environment["DOTNET_CLI_HOME"] = Scratch.PathOf("home");
            environment["DOTNET_ADD_GLOBAL_TOOLS_TO_PATH"] = "false";
            environment["NUGET_PACKAGES"] = Scratch.PathOf("home", "packages");
        }
    }
}
