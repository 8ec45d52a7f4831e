using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Optimize;

[Study("optimize", "Finds the best controls of the whole model as one problem, with the multipliers of its limits and the social cost of carbon.")]
internal sealed class OptimizeKeys : GoalKeys
{
    [Description("An optimization that comes first, and settles a control for this one.")]
    public FirstStageKeys? First { get; init; }

    [Description("The most steps that the solver may take.")]
    [Range(1, 1_000_000)]
    public int? MaxIterations { get; init; }

    public override IStudy Prepare(Case subject) => First is null ? new OptimizeStudy(subject.Model, this) : new TwoStageStudy(subject, First);
}

internal sealed class OptimizeStudy(Model model, OptimizeKeys keys) : IStudy
{
    private readonly Goal _goal = keys.GoalIn(model);
    private readonly Limit[] _limits = [.. keys.Limits.SelectMany(limit => limit.Resolve(model))];

    public IEnumerable<string> OwnVariables => ShadowPrices.Variables.Concat(_limits.Select(MultiplierName));

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        Limit[] limits = [.. _limits, .. Limit.OfModules(model)];
        Decision[] decisions = Decision.All(model, context.Supervision);
        if (decisions.Length == 0)
        {
            throw keys.Error("", "there is nothing to optimize: no module has a control that the config leaves free. Free one, or use the study \"simulate\".");
        }

        using var problem = new PolicyProblem(model, decisions, [_goal.Term], limits, context.Supervision);
        Solution solution = problem.Solve(context.WarmStart, context.Supervision.Cancellation, keys.MaxIterations);
        context.WarmStart = solution.Status == SolverStatus.Optimal ? solution.ToWarmStart() : null;
        return Task.FromResult(solution.Status switch
        {
            SolverStatus.Optimal => Report(decisions, limits, solution, context.Supervision),
            SolverStatus.Infeasible => Infeasibility.Of(model, limits, solution.Constraints, context.Supervision),
            _ => new StudyResult(Outcome.NotConverged,
                $"The optimizer did not converge in {solution.Iterations} iterations; it stopped at {_goal.Quantity.Name} {_goal.Sign * solution.Objective:G10}, which is no optimum. "
                + "Raise study.max_iterations, or look for extreme parameters."),
        });
    }

    private string MultiplierName(Limit limit)
    {
        string name = (limit.Sign > 0 ? "cap" : "floor") + (limit.IsChange ? "_change" : "") + "_multiplier";
        return _limits.All(other => other.Quantity == limit.Quantity) ? name : $"{name}_{limit.Quantity.Name}";
    }

    private StudyResult Report(Decision[] decisions, Limit[] limits, Solution solution, Supervision supervision)
    {
        Lever[] levers = [.. decisions.Select(decision => decision.Lever)];
        StudyResult result = Simulation.Of(Plan.Whole(model, levers), solution.Point, supervision);
        result.Rows.AddRange(_limits.Zip(solution.Multipliers)
            .GroupBy(limit => (Name: MultiplierName(limit.First), limit.First.Quantity.Unit, limit.First.Year), limit => limit.Second)
            .Select(same => new ResultRow(same.Key.Name, Units.Per(_goal.Quantity.Unit, same.Key.Unit), same.Key.Year, same.Sum())));

        var binding = limits.Zip(solution.Multipliers).Where(limit => limit.Second > 0).ToList();
        Term[] lagrangian = [_goal.Term with { Weight = -_goal.Sign }, .. binding.SelectMany(limit => limit.First.Terms.Select(term => term with { Weight = -limit.Second * term.Weight }))];
        result.Rows.AddRange(ShadowPrices.For(model, _goal.Quantity, keys.NodeOf("maximize"))?.At(levers, solution.Point, lagrangian, differences: true, supervision) ?? []);

        string within = binding.Count == 0 ? "" : $", held back by the limit on {string.Join(" and ", binding.Select(limit => limit.First.Quantity.Name).Distinct())}";
        result.Notes["iterations"] = $"{solution.Iterations}";
        return result.WithHeadline(model.LabelOf(_goal.Quantity)).WithPathCharts(model, _limits) with { Summary = $"The best policy gives {_goal.Quantity.Name} {_goal.Sign * solution.Objective:G10}{within}." };
    }
}
