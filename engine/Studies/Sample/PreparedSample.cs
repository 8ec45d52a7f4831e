using System.Runtime.CompilerServices;
using CouplingEngine.Core.Folding;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// What a sample needs before its first draw. For a model of many countries that takes as long as thousands of draws,
/// so a master shares it with the workers in its process.
/// </summary>
internal sealed class PreparedSample
{
    /// <summary>The sample that was last shared among the users of each catalog, with its config as text.</summary>
    private static readonly ConditionalWeakTable<ModuleCatalog, Tuple<string, PreparedSample>> Shared = [];

    private readonly Case _studyCase;
    private readonly Lazy<Plan> _plan;
    private readonly Lock _foldingLock = new();
    private bool _hasTriedFolding;
    private FoldedComputation? _folded;

    public PreparedSample(Case studyCase, Ensemble ensemble)
    {
        _studyCase = studyCase;
        Ensemble = ensemble;
        Recorder = DrawRecorder.TryCreate(ensemble);
        _plan = new Lazy<Plan>(() => Recorder!.CreatePlan());
    }

    public Ensemble Ensemble { get; }

    /// <summary>Null if some result is known only by running the inner study itself.</summary>
    public DrawRecorder? Recorder { get; }

    /// <summary>Whether one plan serves all draws. Otherwise the model is built anew for each.</summary>
    public bool UsesOnePlan => Recorder is not null && !Ensemble.ModelParameters.Contains(null);

    /// <summary>Whether several draws run side by side, which a plain module cannot.</summary>
    public bool RunsInLanes => UsesOnePlan && !Ensemble.InnerCase.Model.Components.Any(component => component.IsPlain);

    /// <summary>Only if <see cref="UsesOnePlan"/>.</summary>
    public Plan Plan => _plan.Value;

    /// <summary>For a worker: the master's, if that is in this process.</summary>
    public static PreparedSample For(Case studyCase)
    {
        bool isShared = Shared.TryGetValue(studyCase.Catalog, out var shared) && shared.Item1 == studyCase.Config.ToString();
        return isShared ? shared!.Item2 : new PreparedSample(studyCase, new Ensemble(studyCase));
    }

    /// <summary>Only a sample that runs in lanes is shared: nothing in it changes, and it reads no file.</summary>
    public void ShareWithWorkers()
    {
        if (RunsInLanes)
        {
            Shared.AddOrUpdate(_studyCase.Catalog, Tuple.Create(_studyCase.Config.ToString(), this));
        }
    }

    /// <summary>A draw as a folded computation; null where that is not possible, or not worth the while.</summary>
    public FoldedComputation? Folded(ProgressMonitor monitor)
    {
        lock (_foldingLock)
        {
            if (!_hasTriedFolding)
            {
                _folded = FoldedDraws.TryRecord(Ensemble, Recorder!, Plan, monitor);
                _hasTriedFolding = true;
            }

            return _folded;
        }
    }
}
