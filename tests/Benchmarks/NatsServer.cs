using System.Diagnostics;

namespace CouplingEngine.Benchmarks;

/// <summary>A nats-server on loopback, and any workers started for it, until disposed.</summary>
internal sealed class NatsServer : IDisposable
{
    private readonly List<Process> _processes = [];

    public NatsServer()
    {
        const string Listening = "Listening for client connections on ";
        Url =
            "nats://"
            + StartUntil(Listening, "nats-server", "-js", "-a", "127.0.0.1", "-p", "-1", "-sd", Folder)
                .Split(Listening)[1];
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("couple-benchmark-").FullName;

    public string Url { get; }

    /// <summary>Starts a worker of one thread as a process.</summary>
    public void AddWorker() => StartUntil("is ready", Bench.Couple, "worker", "--bus", Url, "--threads", "1");

    public void Dispose()
    {
        foreach (Process process in _processes)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
    }

    /// <summary>Returns the first line of its log that holds a text.</summary>
    private string StartUntil(string text, string program, params string[] arguments)
    {
        Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
        _processes.Add(process);
        while (process.StandardError.ReadLine() is { } line)
        {
            if (line.Contains(text))
            {
                _ = process.StandardError.ReadToEndAsync();
                return line;
            }
        }

        throw new InvalidOperationException($"{program} ended before it was ready.");
    }
}
