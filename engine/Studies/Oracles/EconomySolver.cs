using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// Answers the master's questions to an economy that the engine optimizes. The subgradient costs nothing, since it is
/// the multipliers of the caps.
/// </summary>
/// <param name="model">The split's own model, or a surrogate of it.</param>
internal sealed class EconomySolver(Decomposition split, Model model, DecisionVariable[] decisions) : IDisposable
{
    private readonly Dictionary<EconomyQuestion, PolicyProblem> _problems = [];

    /// <summary>The run from the decisions to the path of the coupling quantity.</summary>
    private ForwardRun? _pathRun;

    private Coupling Coupling => split.Coupling;

    public EconomyReply Answer(EconomyRequest request, ProgressMonitor monitor)
    {
        _pathRun ??= CreatePathRun();
        PolicyProblem problem = ProblemFor(request.Question);

        // The problem's limits are the economy's own, and then one for each capped period.
        int ownLimits = split.EconomyLimits.Length;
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
        foreach (PolicyProblem problem in _problems.Values)
        {
            problem.Dispose();
        }
    }

    private ForwardRun CreatePathRun()
    {
        var policy = decisions.Select(decision => decision.Independent);
        return new ForwardRun(new Plan(model, policy, model.SlotsOf(Coupling.Quantity)));
    }

    private CappedPeriod[] CappedPeriodsFor(EconomyQuestion question) =>
        question == EconomyQuestion.Capped ? [.. Coupling.CappedPeriods()] : [];

    private PolicyProblem ProblemFor(EconomyQuestion question)
    {
        if (_problems.TryGetValue(question, out PolicyProblem? known))
        {
            return known;
        }

        // Each request sets the bounds of the caps anew.
        Limit CapIn(CappedPeriod capped) => new(Coupling.Quantity, capped.Period, Limit.Upper, Bound: 0);
        Limit[] limits = [.. split.EconomyLimits, .. CappedPeriodsFor(question).Select(CapIn)];

        // A problem outlives a request, so it must not keep that request's monitor and its cancellation.
        var problem = new PolicyProblem(model, decisions, ObjectiveFor(question), limits, monitor: default);
        _problems[question] = problem;
        return problem;
    }

    private Term[] ObjectiveFor(EconomyQuestion question)
    {
        if (question == EconomyQuestion.Lowest)
        {
            return [.. Coupling.Milestones.Select(period => new Term(Coupling.Quantity.Slot(period), Weight: 1))];
        }

        return [split.Goal.Term];
    }
}
