using System.Diagnostics;
using Serilog;

namespace CouplingEngine.Bus.Nats;

/// <summary>
/// Keeps track of whether anyone serves a run, and decides when to stop waiting. Any thread may call it.
/// </summary>
/// <param name="wait">How long to go without a worker or a server.</param>
internal sealed class WorkerMonitor(NatsAddress address, TimeSpan wait)
{
    private const int MaxObstaclesShown = 3;

    private static readonly TimeSpan WarnAfter = TimeSpan.FromSeconds(2);

    /// <summary>Once there has been a worker, it or its server is probably just restarting.</summary>
    private static readonly TimeSpan WaitForReturn = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();

    /// <summary>For each worker that has answered, why it cannot serve the run; null if it can.</summary>
    private readonly Dictionary<string, string?> _obstacles = [];

    private long _lastServed = Stopwatch.GetTimestamp();
    private long _lastCheck = Stopwatch.GetTimestamp();
    private bool _hasWarned;

    public void Receive(Presence presence)
    {
        lock (_lock)
        {
            if (_obstacles.TryAdd(presence.Worker, presence.Obstacle))
            {
                LogNewWorker(presence);
            }

            if (presence.Obstacle is null)
            {
                _lastServed = Stopwatch.GetTimestamp();
                _hasWarned = false;
            }
        }
    }

    /// <summary>Called at every heartbeat. It returns why the run has to give up, or null.</summary>
    public string? Check(bool hasWork, bool hasServer)
    {
        lock (_lock)
        {
            // Time in which this process was suspended, or had nothing to ask, is nobody's absence.
            bool wasSuspended = Stopwatch.GetElapsedTime(_lastCheck) > 3 * NatsProtocol.Deadline;
            if (!hasWork || wasSuspended)
            {
                _lastServed = Stopwatch.GetTimestamp();
            }

            _lastCheck = Stopwatch.GetTimestamp();
            TimeSpan silence = Stopwatch.GetElapsedTime(_lastServed);
            bool hasHadWorker = _obstacles.ContainsValue(null);
            TimeSpan limit = hasHadWorker && wait < WaitForReturn ? WaitForReturn : wait;
            string problem = DescribeProblem(hasServer);
            if (silence > WarnAfter && !_hasWarned)
            {
                _hasWarned = true;
                Log.Warning("{Problem}; waiting up to {Seconds} s", problem, limit.TotalSeconds);
            }

            return silence > limit
                ? $"{problem}, and continue with --resume; --wait allows more than {limit.TotalSeconds} s."
                : null;
        }
    }

    private static void LogNewWorker(Presence presence)
    {
        if (presence.Obstacle is null)
        {
            Log.Information("Worker {Worker} has joined", presence.Worker);
        }
        else
        {
            Log.Information("Worker {Worker} cannot serve this run: {Obstacle}", presence.Worker, presence.Obstacle);
        }
    }

    private string DescribeProblem(bool hasServer)
    {
        if (!hasServer)
        {
            return $"The NATS server at {address} is gone. Start it again";
        }

        var unable = _obstacles.Where(worker => worker.Value is not null).Take(MaxObstaclesShown);
        string obstacles = string.Concat(unable.Select(worker => $" Worker {worker.Key} cannot: {worker.Value}."));
        return $"No worker serves this run.{obstacles} Start one with 'couple worker --bus {address}'";
    }
}
