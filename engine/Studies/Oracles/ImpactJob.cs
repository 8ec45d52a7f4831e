using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Oracles;

/// <param name="Path">The coupling quantity in every period.</param>
/// <param name="From">A run on a path that is the same so far, to continue from.</param>
/// <param name="SaveAt">The positions at which to take snapshots, ascending.</param>
/// <param name="WithResults">Whether to return all of the impact side's results.</param>
public sealed record ImpactRequest(double[] Path, Snapshot? From, int[] SaveAt, bool WithResults)
    : IRequest<ImpactReply>
{
    public static string Job => "oracle.impact";
}

/// <param name="Excess">By how much each limit is broken.</param>
/// <param name="Gradients">Each limit's derivative by the path; empty where a module has no gradient.</param>
public sealed record ImpactReply(
    double[] Excess,
    double[][] Gradients,
    Snapshot[] Snapshots,
    List<ResultRow> Rows,
    List<FieldRow> Fields
);

/// <summary>The impact oracle: one run of the climate and the impacts on a given path.</summary>
internal sealed class ImpactJob(Case studyCase) : Job<ImpactRequest, ImpactReply>, IDisposable
{
    private readonly Decomposition _cut = ((OracleStudy)studyCase.Study).Cut;
    private ForwardRun? _run;
    private GradientRun? _gradients;

    public override ImpactReply Answer(ImpactRequest request, ProgressMonitor monitor)
    {
        _run ??= new ForwardRun(_cut.ImpactPlan(), monitor);
        _run.Monitor = monitor;
        if (request.From is not null)
        {
            _run.Restore(request.From);
        }

        Snapshot[] snapshots =
        [
            .. request.SaveAt.Select(position =>
            {
                _run.Evaluate(request.Path, position);
                return _run.Save();
            }),
        ];
        _run.Evaluate(request.Path);
        var (rows, fields) = request.WithResults ? ResultExtractor.Of(_run) : ([], []);
        double[][] gradients =
            _run.Plan.IsGeneric ? Gradients(_run.Plan, request.Path)
            : _cut.ImpactsStateSubgradients
                ?
                [
                    .. _cut.SearchLimits.Select(limit =>
                        Array.ConvertAll(_cut.Subgradients[limit.Quantity].ByPath(_run, request.Path), slope =>
                            limit.Sign * slope
                        )
                    ),
                ]
            : [];
        return new ImpactReply(
            [.. _cut.SearchLimits.Select(limit => limit.Excess(slot => _run[slot]))],
            gradients,
            snapshots,
            rows,
            fields
        );
    }

    public void Dispose()
    {
        _run?.Dispose();
        _gradients?.Dispose();
    }

    private double[][] Gradients(Plan plan, double[] path)
    {
        _gradients ??= GradientRun.Create(plan, default);
        List<int> targets = [.. plan.Targets];
        _gradients.Evaluate(path, []);
        return Array.ConvertAll(_cut.SearchLimits, limit =>
        {
            double[] weights = new double[targets.Count],
                gradient = new double[path.Length];
            Array.ForEach(limit.Terms, term => weights[targets.IndexOf(term.Slot)] = term.Weight);
            _gradients.Gradient(weights, gradient);
            return gradient;
        });
    }
}
