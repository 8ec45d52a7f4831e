using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The worker's end of the economy oracle.</summary>
internal sealed class EconomyJob(Case studyCase) : Job<EconomyRequest, EconomyReply>, IDisposable
{
    private readonly Decomposition _split = OracleStudy.SplitOf(studyCase);
    private EconomySolver? _solver;
    private SelfSolvingEconomy? _selfSolving;

    public override EconomyReply Answer(EconomyRequest request, ProgressMonitor monitor)
    {
        if (_split.EconomySolvesItself)
        {
            _selfSolving ??= new SelfSolvingEconomy(_split, monitor);
            return _selfSolving.Answer(request, monitor);
        }

        _solver ??= new EconomySolver(_split, _split.Model, DecisionVariable.All(_split.Model, monitor));
        return _solver.Answer(request, monitor);
    }

    public void Dispose()
    {
        _solver?.Dispose();
        _selfSolving?.Dispose();
    }
}
