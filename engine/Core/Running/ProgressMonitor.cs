using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Running;

/// <summary>How a caller watches and stops long work.</summary>
/// <param name="Progress">Is called with the name of an activity and the share of it that is done.</param>
internal readonly record struct ProgressMonitor(Action<string, double>? Progress, CancellationToken Cancellation)
{
    /// <summary>
    /// Collects the warnings of runs whose results the caller does not see whole, such as a sample's draws.
    /// </summary>
    public WarningLog? Log { get; init; }

    /// <summary>Adds warnings to the log, if there is one.</summary>
    public void Warn(IEnumerable<RunWarning> warnings)
    {
        foreach (RunWarning warning in warnings)
        {
            Log?.Add(warning);
        }
    }
}
