using CouplingEngine.Bus;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The worker's end of the economy oracle. Its subgradient costs nothing, since it is the multipliers of the caps.
/// </summary>
internal sealed class EconomyJob(Case studyCase) : Job<EconomyRequest, EconomyReply>, IDisposable
{
    private readonly Decomposition _split = OracleStudy.SplitOf(studyCase);
    private readonly Dictionary<EconomyQuestion, PolicyProblem> _problems = [];
    private DecisionVariable[]? _decisions;
    private SelfSolvingEconomy? _selfSolving;

    /// <summary>The run from the decisions to the path of the coupling quantity.</summary>
    private ForwardRun? _pathRun;

    private Coupling Coupling => _split.Coupling;

    public override EconomyReply Answer(EconomyRequest request, ProgressMonitor monitor)
    {
        if (_split.EconomySolvesItself)
        {
            _selfSolving ??= new SelfSolvingEconomy(_split, monitor);
            return _selfSolving.Answer(request, monitor);
        }

        _decisions ??= DecisionVariable.All(_split.Model, monitor);
        _pathRun ??= CreatePathRun(_decisions);
        PolicyProblem problem = ProblemFor(request.Question, _decisions);

        // The problem's limits are the economy's own, and then one for each capped period.
        int ownLimits = _split.EconomyLimits.Length;
        CappedPeriod[] capped = CappedPeriodsFor(request.Question);
        for (int index = 0; index < capped.Length; index++)
        {
            problem.Bounds[ownLimits + index] = request.Caps[capped[index].Cap];
        }

        Solution solution = problem.Solve(request.WarmStart, monitor.Cancellation);
        double[] slopes = new double[Coupling.Milestones.Length];
        for (int index = 0; index < capped.Length; index++)
        {
            slopes[capped[index].Cap] -= solution.Multipliers[ownLimits + index];
        }

        _pathRun.Evaluate(solution.Point);
        return new EconomyReply(
            solution.Status,
            Value: solution.Status == SolverStatus.Infeasible ? solution.Constraints.Max() : solution.Objective,
            slopes,
            solution.ObjectiveError,
            Path: _pathRun.Targets(),
            Excess: solution.Constraints[..ownLimits],
            Policy: solution.ToWarmStart()
        );
    }

    public void Dispose()
    {
        _pathRun?.Dispose();
        _selfSolving?.Dispose();
        foreach (PolicyProblem problem in _problems.Values)
        {
            problem.Dispose();
        }
    }

    private ForwardRun CreatePathRun(DecisionVariable[] decisions)
    {
        var policy = decisions.Select(decision => decision.Independent);
        return new ForwardRun(new Plan(_split.Model, policy, _split.Model.SlotsOf(Coupling.Quantity)));
    }

    private CappedPeriod[] CappedPeriodsFor(EconomyQuestion question) =>
        question == EconomyQuestion.Capped ? [.. Coupling.CappedPeriods()] : [];

    private PolicyProblem ProblemFor(EconomyQuestion question, DecisionVariable[] decisions)
    {
        if (_problems.TryGetValue(question, out PolicyProblem? known))
        {
            return known;
        }

        // Each request sets the bounds of the caps anew.
        Limit CapIn(CappedPeriod capped) => new(Coupling.Quantity, capped.Period, Limit.Upper, Bound: 0);
        Limit[] limits = [.. _split.EconomyLimits, .. CappedPeriodsFor(question).Select(CapIn)];

        // A problem outlives a request, so it must not keep that request's monitor and its cancellation.
        var problem = new PolicyProblem(_split.Model, decisions, ObjectiveFor(question), limits, monitor: default);
        _problems[question] = problem;
        return problem;
    }

    private Term[] ObjectiveFor(EconomyQuestion question)
    {
        if (question == EconomyQuestion.Lowest)
        {
            return [.. Coupling.Milestones.Select(period => new Term(Coupling.Quantity.Slot(period), Weight: 1))];
        }

        return [_split.Goal.Term];
    }
}
