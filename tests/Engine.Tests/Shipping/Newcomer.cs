using System.Diagnostics;

namespace CouplingEngine.Engine.Tests.Shipping;

/// <summary>A user at a shell in a temporary folder, with .NET tools and plugins of their own.</summary>
internal sealed class Newcomer : IDisposable
{
    /// <summary>Packing shares the processor with all other tests.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    public TemporaryFolder Scratch { get; } = new();

    /// <summary>Runs a command that has to succeed, and gives its output.</summary>
    /// <param name="folder">Within the newcomer's own.</param>
    public async Task<string> TypeAsync(string command, string folder = "")
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        var start = new ProcessStartInfo("sh", ["-ec", command])
        {
            WorkingDirectory = Scratch.PathOf(folder),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        // What the test runner and a git hook pass down would tie the command to the checkout.
        foreach (
            string inherited in start
                .Environment.Keys.Where(name =>
                    name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase)
                    || name.StartsWith("GIT_", StringComparison.Ordinal)
                )
                .ToList()
        )
        {
            start.Environment.Remove(inherited);
        }

        start.Environment["PATH"] =
            Scratch.PathOf("home", ".dotnet", "tools") + Path.PathSeparator + start.Environment["PATH"];
        start.Environment["COUPLE_PLUGINS"] = Scratch.PathOf("home", "plugins");
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        // The checkout's own build has run them, and they take most of a compilation.
        start.Environment["RunAnalyzers"] = "false";
        // Builds keep the real home, for its feeds and its cache of other people's packages. None of ours gets there.
        if (command.StartsWith("dotnet tool", StringComparison.Ordinal))
        {
            start.Environment["DOTNET_CLI_HOME"] = Scratch.PathOf("home");
            start.Environment["DOTNET_ADD_GLOBAL_TOOLS_TO_PATH"] = "false";
            start.Environment["NUGET_PACKAGES"] = Scratch.PathOf("home", "packages");
        }

        using Process process = Process.Start(start)!;
        Exit exit = await Couple.FinishAsync(process, Patience);
        Assert.True(exit.Code == 0, $"{command}\n{exit.Output}\n{exit.Error}");
        return exit.Output;
    }

    /// <summary>A variable's values in the results of a run with the usual output folder.</summary>
    public double[] Results(string config, string variable) =>
        [
            .. File.ReadLines(Scratch.PathOf("out", config, "results.csv"))
                .Select(line => line.Split(','))
                .Where(cells => cells[1] == variable)
                .Select(cells => double.Parse(cells[^1])),
        ];

    public void Dispose() => Scratch.Dispose();
}
