using System.Diagnostics;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>A process whose output a test can wait for. It ends with the test.</summary>
internal sealed class WatchedProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);
    private readonly Process _process;
    private readonly List<string> _lines = [];

    public WatchedProcess(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        _process = Process.Start(start)!;
        _process.OutputDataReceived += Hear;
        _process.ErrorDataReceived += Hear;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public bool HasExited => _process.HasExited;

    /// <summary>Both streams so far.</summary>
    public string[] Lines
    {
        get
        {
            lock (_lines)
            {
                return [.. _lines];
            }
        }
    }

    public string Output => string.Join('\n', Lines);

    public static async Task UntilAsync(Func<bool> condition, Func<string> otherwise)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(10))
        {
            if (clock.Elapsed >= Patience)
            {
                Assert.Fail(otherwise());
            }
        }
    }

    public async Task SaysAsync(string text, int times = 1)
    {
        await UntilAsync(() => HasExited || Said(), () => $"'{text}' never came:\n{Output}");
        await (HasExited ? _process.WaitForExitAsync() : Task.CompletedTask);
        Assert.True(Said(), $"It ended before '{text}':\n{Output}");

        bool Said() => Lines.Count(line => line.Contains(text)) >= times;
    }

    public async Task ExitsAsync(int code)
    {
        await UntilAsync(() => HasExited, () => $"It never ended:\n{Output}");
        await _process.WaitForExitAsync();
        Assert.True(_process.ExitCode == code, $"Exit code {_process.ExitCode}, not {code}:\n{Output}");
    }

    /// <param name="signal">A name such as STOP or TERM.</param>
    public void Signal(string signal)
    {
        Skip.If(OperatingSystem.IsWindows(), "Signals are sent with kill.");
        using Process kill = Process.Start("sh", ["-c", $"kill -{signal} {_process.Id}"]);
        kill.WaitForExit();
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private void Hear(object sender, DataReceivedEventArgs line)
    {
        lock (_lines)
        {
            _lines.Add(line.Data ?? "");
        }
    }
}
