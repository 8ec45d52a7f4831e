using System.Diagnostics;

namespace CouplingEngine.Engine.Tests.Reports;

/// <summary>The outside programs that open our files. A test skips where its program is missing.</summary>
internal static class Outside
{
    /// <summary>The page once its scripts have run with no network, and all that they logged.</summary>
    public static async Task<(string Page, string[] Console)> OpenInChromiumAsync(string report)
    {
        using var profile = new TemporaryFolder();
        Exit exit = await RunAsync(
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            $"--user-data-dir={profile.Folder}",
            "--enable-logging=stderr",
            "--virtual-time-budget=20000",
            "--window-size=1280,900",
            "--dump-dom",
            new Uri(report).AbsoluteUri
        );
        return (exit.Output, [.. exit.Error.Split('\n').Where(line => line.Contains(":CONSOLE"))]);
    }

    public static async Task<Exit> RunAsync(string program, params string[] arguments)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        Skip.IfNot(folders.Any(folder => File.Exists(Path.Combine(folder, program))), $"Needs the program {program}.");
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        Exit exit = await Couple.FinishAsync(process);
        Assert.True(exit.Code == 0, exit.Error);
        return exit;
    }
}
