using System.Diagnostics;

namespace CouplingEngine.Engine.Tests.Support;

internal sealed record Exit(int Code, string Output, string Error);

/// <summary>The command, as a process of its own.</summary>
internal static class Couple
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    public static ProcessStartInfo StartInfo(string folder, params string[] arguments) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "couple.dll"), .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public static async Task<Exit> RunAsync(string folder, params string[] arguments)
    {
        using Process process = Process.Start(StartInfo(folder, arguments))!;
        return await FinishAsync(process);
    }

    public static async Task<Exit> FinishAsync(Process process, TimeSpan? patience = null)
    {
        using var deadline = new CancellationTokenSource(patience ?? Patience);
        using CancellationTokenRegistration stop = deadline.Token.Register(() => process.Kill(entireProcessTree: true));
        string[] streams = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        return new Exit(process.ExitCode, streams[0], streams[1]);
    }
}
