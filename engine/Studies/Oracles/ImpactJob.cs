using CouplingEngine.Bus;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The worker's end of the impact oracle: one run of the climate and the impacts on a given path.</summary>
internal sealed class ImpactJob(Case studyCase) : Job<ImpactRequest, ImpactReply>, IDisposable
{
    private readonly Decomposition _split = OracleStudy.SplitOf(studyCase);
    private ForwardRun? _run;
    private GradientRun? _gradientRun;

    public override ImpactReply Answer(ImpactRequest request, ProgressMonitor monitor)
    {
        _run ??= new ForwardRun(_split.ImpactPlan(), monitor);
        _run.Monitor = monitor;
        if (request.From is not null)
        {
            _run.Restore(request.From);
        }

        List<Snapshot> snapshots = [];
        foreach (int position in request.SaveAt)
        {
            _run.Evaluate(request.Path, position);
            snapshots.Add(_run.Save());
        }

        _run.Evaluate(request.Path);
        var (rows, fields) = request.WithResults ? ResultExtractor.Extract(_run) : ([], []);
        double[][] gradients = GradientsOfLimits(_run, request.Path);
        double[] excess = [.. _split.SearchLimits.Select(limit => limit.Excess(_run))];
        return new ImpactReply(excess, gradients, [.. snapshots], rows, fields);
    }

    public void Dispose()
    {
        _run?.Dispose();
        _gradientRun?.Dispose();
    }

    private static double[] ExactGradient(Limit limit, GradientRun run)
    {
        List<int> targets = [.. run.Plan.Targets];
        double[] weights = new double[targets.Count];
        foreach (Term term in limit.Terms)
        {
            weights[targets.IndexOf(term.Slot)] = term.Weight;
        }

        double[] gradient = new double[run.Plan.Independents.Count];
        run.Gradient(weights, gradient);
        return gradient;
    }

    /// <summary>Each limit's derivative by the path; empty if the modules neither have nor state one.</summary>
    private double[][] GradientsOfLimits(ForwardRun run, double[] path)
    {
        if (run.Plan.IsGeneric)
        {
            _gradientRun ??= GradientRun.Create(run.Plan, monitor: default);
            _gradientRun.Evaluate(path, targets: []);
            return [.. _split.SearchLimits.Select(limit => ExactGradient(limit, _gradientRun))];
        }

        if (_split.ImpactsStateSubgradients)
        {
            return [.. _split.SearchLimits.Select(limit => StatedGradient(limit, run, path))];
        }

        return [];
    }

    private double[] StatedGradient(Limit limit, ForwardRun run, double[] path)
    {
        double[] slopes = _split.Subgradients[limit.Quantity].SlopesByPeriod(run, path);
        return Array.ConvertAll(slopes, slope => limit.Sign * slope);
    }
}
