using CouplingEngine.Bus;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

public enum EconomyQuestion
{
    /// <summary>The best policy under the caps.</summary>
    Capped,

    /// <summary>The best policy with no caps.</summary>
    Uncapped,

    /// <summary>The policy that keeps the coupling quantity lowest.</summary>
    Lowest,
}

public sealed record EconomyRequest(EconomyQuestion Question, double[] Caps, WarmStart? WarmStart)
    : IRequest<EconomyReply>
{
    public static string Job => "oracle.economy";
}

/// <param name="Value">The objective to minimize; where the caps cannot be met, the least excess over them.</param>
/// <param name="Slopes">The derivative of <paramref name="Value"/> by each cap.</param>
/// <param name="Path">The coupling quantity in every period.</param>
/// <param name="Excess">By how much each of the economy's own limits is broken.</param>
/// <param name="Policy">The decisions, and what a similar request can start from.</param>
public sealed record EconomyReply(
    SolverStatus Status,
    double Value,
    double[] Slopes,
    double Error,
    double[] Path,
    double[] Excess,
    WarmStart Policy
);

/// <summary>The economy oracle. Its subgradient costs nothing: it is the multipliers of the caps.</summary>
internal sealed class EconomyJob(Case studyCase) : Job<EconomyRequest, EconomyReply>, IDisposable
{
    private readonly Decomposition _cut = ((OracleStudy)studyCase.Study).Cut;
    private readonly Dictionary<EconomyQuestion, PolicyProblem> _problems = [];
    private DecisionVariable[]? _decisions;
    private ForwardRun? _path;
    private SelfSolvingEconomy? _whole;

    public override EconomyReply Answer(EconomyRequest request, ProgressMonitor monitor)
    {
        if (_cut.Given is not null)
        {
            return (_whole ??= new SelfSolvingEconomy(_cut, monitor)).Answer(request, monitor);
        }

        // Problems outlive a request, so they must not keep its cancellation.
        _decisions ??= DecisionVariable.All(_cut.Model, monitor);
        _path ??= new ForwardRun(
            new Plan(_cut.Model, _decisions.Select(decision => decision.Independent), _cut.Model.SlotsOf(_cut.Quantity))
        );
        PolicyProblem problem = _problems.GetValueOrDefault(request.Question)
            ?? (_problems[request.Question] = Pose(request.Question));
        int own = _cut.EconomyLimits.Length;
        int[] caps = request.Question == EconomyQuestion.Capped ? [.. _cut.Capped.Select(capped => capped.Cap)] : [];
        for (int i = 0; i < caps.Length; i++)
        {
            problem.Bounds[own + i] = request.Caps[caps[i]];
        }

        Solution solution = problem.Solve(request.WarmStart, monitor.Cancellation);
        double[] slopes = new double[_cut.Milestones.Length];
        for (int i = 0; i < caps.Length; i++)
        {
            slopes[caps[i]] -= solution.Multipliers[own + i];
        }

        _path.Evaluate(solution.Point);
        double value = solution.Status == SolverStatus.Infeasible ? solution.Constraints.Max() : solution.Objective;
        return new EconomyReply(
            solution.Status,
            value,
            slopes,
            solution.ObjectiveError,
            _path.Targets(),
            solution.Constraints[..own],
            solution.ToWarmStart()
        );
    }

    public void Dispose()
    {
        _path?.Dispose();
        _whole?.Dispose();
        foreach (PolicyProblem problem in _problems.Values)
        {
            problem.Dispose();
        }
    }

    private PolicyProblem Pose(EconomyQuestion question)
    {
        Term[] objective =
            question == EconomyQuestion.Lowest
                ? [.. _cut.Milestones.Select(period => new Term(_cut.Quantity.Slot(period), 1))]
                : [_cut.Goal.Term];
        var caps =
            question == EconomyQuestion.Capped
                ? _cut.Capped.Select(capped => new Limit(_cut.Quantity, capped.Period, 1, 0))
                : [];
        return new PolicyProblem(_cut.Model, _decisions!, objective, [.. _cut.EconomyLimits, .. caps], default);
    }
}
