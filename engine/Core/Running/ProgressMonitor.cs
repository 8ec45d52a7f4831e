using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Running;

/// <summary>How a caller watches and stops long work.</summary>
/// <param name="Progress">Hears of an activity and the share of it that is done.</param>
internal readonly record struct ProgressMonitor(Action<string, double>? Progress, CancellationToken Cancellation)
{
    /// <summary>Where the warnings go of runs whose results the caller does not see whole, such as a sample's draws.</summary>
    public WarningLog? Log { get; init; }

    public void Warn(IEnumerable<RunWarning> warnings)
    {
        foreach (RunWarning warning in warnings)
        {
            Log?.Add(warning);
        }
    }
}
