using CouplingEngine.Core.Folding;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// What a sample needs before its first draw. For a model of many countries that takes as long as thousands of draws,
/// so a master shares it with the workers in its process: see <see cref="SharedCases"/>.
/// </summary>
internal sealed class PreparedSample
{
    private readonly Lazy<Plan> _plan;
    private readonly Lock _foldingLock = new();
    private bool _hasTriedFolding;
    private FoldedComputation? _folded;

    public PreparedSample(Ensemble ensemble)
    {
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
    public bool RunsInLanes => UsesOnePlan && !Ensemble.InnerCase.Model.HasPlainModules;

    /// <summary>
    /// A model without dimensions is quickly built. Draws in lanes read no file, and change nothing shared.
    /// </summary>
    public bool IsWorthSharing => RunsInLanes && Ensemble.InnerCase.Model.Dimensions.All.Count > 0;

    /// <summary>Only if <see cref="UsesOnePlan"/>.</summary>
    public Plan Plan => _plan.Value;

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
