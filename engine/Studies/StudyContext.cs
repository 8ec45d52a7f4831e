using CouplingEngine.Bus;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies;

/// <summary>Shows a run as it goes. Any thread may call it.</summary>
public interface IRunObserver
{
    /// <summary>The share of an activity that is done, from 0 to 1.</summary>
    void Progress(string activity, double fraction);

    /// <summary>A row that a study has just added to a table.</summary>
    void Row(IReadOnlyList<string> columns, IReadOnlyList<Cell> cells);

    void CaseStarted(string name);

    void CaseFinished(CaseResult result);
}

/// <summary>What a study has at hand while it runs.</summary>
internal sealed class StudyContext(
    ITransport transport,
    TimeSpan? timeout,
    IRunObserver? observer,
    WarningLog? log,
    CancellationToken cancellation
)
{
    public IRunObserver? Observer { get; } = observer;

    public ProgressMonitor Monitor { get; } =
        new(observer is null ? null : observer.Progress, cancellation) { Log = log };

    /// <summary>Where the last optimization in this context ended, for the next to start from.</summary>
    public WarmStart? WarmStart { get; set; }

    /// <summary>Whether the study is one point or draw of another, which needs the same results from each.</summary>
    public bool IsNested { get; private init; }

    /// <summary>For a study that runs inside a job: unobserved, and with any requests of its own answered on the same thread.</summary>
    public static T Inline<T>(Case studyCase, ProgressMonitor monitor, Func<StudyContext, T> run)
    {
        using Worker worker = Jobs.NewWorker(studyCase.Catalog);
        return run(
            new StudyContext(new InlineTransport(worker), null, null, monitor.Log, monitor.Cancellation)
            {
                IsNested = true,
            }
        );
    }

    /// <summary>The bus for requests about a case. Workers prepare their jobs from the same case.</summary>
    public Task<BusClient> ConnectAsync(Case studyCase) =>
        BusClient.OpenAsync(transport, new JobContext(studyCase.Config.ToString()), timeout, Monitor.Cancellation);
}
