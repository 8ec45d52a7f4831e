using System.Diagnostics;
using Serilog;

namespace CouplingEngine.Bus.Nats;

/// <summary>Keeps track of whether anyone serves a run, and decides when to stop waiting. Any thread may call it.</summary>
/// <param name="wait">How long to go without a worker or a server.</param>
internal sealed class WorkerMonitor(NatsAddress address, TimeSpan wait)
{
    private static readonly TimeSpan Notice = TimeSpan.FromSeconds(2);

    /// <summary>Once there has been a worker, it or its server is probably just restarting.</summary>
    private static readonly TimeSpan WaitForReturn = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, string?> _workers = [];
    private long _lastServed = Stopwatch.GetTimestamp(),
        _lastCheck = Stopwatch.GetTimestamp();
    private bool _hasWarned;

    public void Hear(Presence presence)
    {
        lock (_lock)
        {
            if (_workers.TryAdd(presence.Worker, presence.Obstacle))
            {
                Log.Information(
                    presence.Obstacle is null
                        ? "Worker {Worker} has joined"
                        : "Worker {Worker} cannot serve this run: {Obstacle}",
                    presence.Worker,
                    presence.Obstacle
                );
            }

            (_lastServed, _hasWarned) = presence.Obstacle is null
                ? (Stopwatch.GetTimestamp(), false)
                : (_lastServed, _hasWarned);
        }
    }

    /// <summary>Called at every heartbeat. It returns why the run has to give up, or null.</summary>
    public string? Check(bool hasWork, bool hasServer)
    {
        lock (_lock)
        {
            // Time in which this process was suspended, or had nothing to ask, is nobody's absence.
            if (!hasWork || Stopwatch.GetElapsedTime(_lastCheck) > 3 * NatsProtocol.Deadline)
            {
                _lastServed = Stopwatch.GetTimestamp();
            }

            _lastCheck = Stopwatch.GetTimestamp();
            TimeSpan silence = Stopwatch.GetElapsedTime(_lastServed),
                patience = _workers.ContainsValue(null) && wait < WaitForReturn ? WaitForReturn : wait;
            string obstacles = string.Concat(
                _workers
                    .Where(worker => worker.Value is not null)
                    .Take(3)
                    .Select(worker => $" Worker {worker.Key} cannot: {worker.Value}.")
            );
            string problem = hasServer
                ? $"No worker serves this run.{obstacles} Start one with 'couple worker --bus {address}'"
                : $"The NATS server at {address} is gone. Start it again";
            if (silence > Notice && !_hasWarned)
            {
                _hasWarned = true;
                Log.Warning("{Problem}; waiting up to {Seconds} s", problem, patience.TotalSeconds);
            }

            return silence > patience
                ? $"{problem}, and continue with --resume; --wait allows more than {patience.TotalSeconds} s."
                : null;
        }
    }
}
