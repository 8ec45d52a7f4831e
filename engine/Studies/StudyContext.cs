using CouplingEngine.Bus;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies;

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

    /// <summary>Likewise for a search with heavy modules.</summary>
    public SearchStart? SearchStart { get; set; }

    /// <summary>Whether the study is one point or draw of another, which needs the same results from each.</summary>
    public bool IsNested { get; private init; }

    /// <summary>The results that the outer study reads; null where it may read any.</summary>
    public string[]? WantedResults { get; set; }

    /// <summary>
    /// Runs a study inside a job. Nobody observes it, and its own requests are answered on the same thread.
    /// </summary>
    public static T Inline<T>(Case studyCase, ProgressMonitor monitor, Func<StudyContext, T> run)
    {
        using Worker worker = Jobs.NewWorker(studyCase.Catalog);
        var transport = new InlineTransport(worker);
        var context = new StudyContext(transport, timeout: null, observer: null, monitor.Log, monitor.Cancellation)
        {
            IsNested = true,
            SearchStart = studyCase.SearchStart,
        };
        return run(context);
    }

    /// <summary>
    /// The context of a run that only prepares others. It has the same workers, and its warnings are dropped.
    /// </summary>
    public StudyContext ForPilot() =>
        new(transport, timeout, Observer, log: null, Monitor.Cancellation)
        {
            IsNested = true,
            SearchStart = SearchStart,
        };

    /// <summary>The bus for requests about a case. Workers prepare their jobs from the same case.</summary>
    /// <param name="start">Where the searches that the workers make are to start.</param>
    /// <param name="sharesCase">Whether workers in this process may use this very case.</param>
    public Task<BusClient> ConnectAsync(Case studyCase, SearchStart? start = null, bool sharesCase = false)
    {
        byte[]? packedStart = start is null ? null : PayloadSerializer.Pack(start);
        var jobContext = new JobContext(studyCase.Config.ToString()) { Start = packedStart };
        if (sharesCase)
        {
            SharedCases.Share(studyCase, jobContext.Config);
        }

        return BusClient.OpenAsync(transport, jobContext, timeout, Monitor.Cancellation);
    }
}
