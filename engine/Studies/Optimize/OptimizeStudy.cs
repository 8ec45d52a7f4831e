using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Optimize;

[Study(
    "optimize",
    "Finds the best controls of the whole model as one problem, with the multipliers of its limits and the social cost of carbon."
)]
internal sealed class OptimizeKeys : GoalKeys
{
    [Description("An optimization that comes first, and settles a control for this one.")]
    public FirstStageKeys? First { get; init; }

    [Description("The most steps that the solver may take.")]
    [Range(1, 1_000_000)]
    public int? MaxIterations { get; init; }

    public override IStudy Prepare(Case studyCase) =>
        First is null ? new OptimizeStudy(studyCase.Model, this) : new TwoStageStudy(studyCase, First);
}

internal sealed class OptimizeStudy(Model model, OptimizeKeys keys) : IStudy
{
    private readonly Goal _goal = keys.GoalIn(model);
    private readonly Limit[] _limits = [.. keys.Limits.SelectMany(limit => limit.Resolve(model))];

    public IEnumerable<string> OwnVariables =>
        [
            .. ShadowPrices.Variables,
            .. _limits.Select(MultiplierName),
            .. _limits.Length > 0 ? PolicyCost.Variables : [],
        ];

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        Limit[] limits = [.. _limits, .. Limit.OfModules(model)];
        DecisionVariable[] decisions = DecisionVariable.All(model, context.Monitor);
        if (decisions.Length == 0)
        {
            throw keys.Error(
                "",
                "there is nothing to optimize: no module has a control that the config leaves free. Free one, or use the study \"simulate\"."
            );
        }

        using var problem = new PolicyProblem(model, decisions, [_goal.Term], limits, context.Monitor);
        Solution solution = problem.Solve(context.WarmStart, context.Monitor.Cancellation, keys.MaxIterations);
        context.WarmStart = solution.Status == SolverStatus.Optimal ? solution.ToWarmStart() : null;
        return Task.FromResult(
            solution.Status switch
            {
                SolverStatus.Optimal => Report(decisions, limits, solution, context),
                SolverStatus.Infeasible => Infeasibility.Of(model, limits, solution.Constraints, context.Monitor),
                _ when problem.Floored is { } floored => floored.Qualify(
                    Report(decisions, floored.Limits, floored.Solution, context)
                ),
                _ => new StudyResult(
                    Outcome.NotConverged,
                    $"The optimizer did not converge in {solution.Iterations} iterations; it stopped at {_goal.Quantity.Name} {_goal.Sign * solution.Objective:G10}, which is no optimum. "
                        + StopAdvice.For(solution)
                ),
            }
        );
    }

    private string MultiplierName(Limit limit)
    {
        string name = (limit.Sign > 0 ? "cap" : "floor") + (limit.IsChange ? "_change" : "") + "_multiplier";
        return _limits.All(other => other.Quantity == limit.Quantity) ? name : $"{name}_{limit.Quantity.Name}";
    }

    private StudyResult Report(DecisionVariable[] decisions, Limit[] limits, Solution solution, StudyContext context)
    {
        IndependentVariable[] independents = [.. decisions.Select(decision => decision.Independent)];
        StudyResult result = Simulation.Run(Plan.ForAllQuantities(model, independents), solution.Point, context.Monitor);
        (Limit Limit, double Multiplier)[] binding =
        [
            .. limits.Zip(solution.Multipliers).Where(limit => limit.Second > 0),
        ];
        result.Rows.AddRange(Multipliers(solution));
        result.Rows.AddRange(Prices(independents, solution.Point, binding, context.Monitor));
        result.Notes["iterations"] = $"{solution.Iterations}";
        result.Warnings.AddRange(ThresholdCheck.Warnings(model, _limits));
        result = result
            .WithHeadline(model.LabelOf(_goal.Quantity))
            .WithPathCharts(model, [.. _limits.Where(limit => limit.Since is null)]);

        Limit[] bindingLimits = [.. binding.Select(one => one.Limit)];
        string summary = Answer(decisions, solution, bindingLimits);
        if (_limits.Length == 0)
        {
            return result with { Summary = summary };
        }

        if (LimitCosts.Of(model, keys, decisions, limits, solution, context) is not { } costs)
        {
            result.Warnings.Add(
                new RunWarning(
                    "no cost for study.limits",
                    "Without study.limits no optimum was found, so their cost is missing. The best policy within them holds."
                )
            );
            return result with { Summary = summary };
        }

        return WithCosts(result, costs, solution.Objective, bindingLimits, summary, context);
    }

    private IEnumerable<ResultRow> Multipliers(Solution solution) =>
        _limits
            .Zip(solution.Multipliers)
            .GroupBy(
                limit => (Name: MultiplierName(limit.First), limit.First.Quantity.Unit, limit.First.Year),
                limit => limit.Second
            )
            .Select(same => new ResultRow(
                same.Key.Name,
                Units.Per(_goal.Quantity.Unit, same.Key.Unit),
                same.Key.Year,
                same.Sum()
            ));

    private List<ResultRow> Prices(
        IndependentVariable[] independents,
        double[] point,
        (Limit Limit, double Multiplier)[] binding,
        ProgressMonitor monitor
    )
    {
        IEnumerable<Term> penalties = binding.SelectMany(one =>
            one.Limit.Terms.Select(term => term with { Weight = -one.Multiplier * term.Weight })
        );
        Term[] lagrangian = [_goal.Term with { Weight = -_goal.Sign }, .. penalties];
        ShadowPrices? prices = ShadowPrices.For(model, _goal.Quantity, keys.NodeOf("maximize"));
        return prices?.At(independents, point, lagrangian, differences: true, monitor) ?? [];
    }

    /// <summary>What was optimized and what came of it. It is "the best policy" only if the optimizer was free to choose one.</summary>
    private string Answer(DecisionVariable[] decisions, Solution solution, Limit[] binding)
    {
        bool isLimited = binding.Any(limit => limit.Entry is not null);
        HeldControl[] held = [.. HeldControl.In(model, decisions, solution.Point, withCeilings: !isLimited)];
        string conditions = string.Join(" and ", held.AsEnumerable());
        string studyCase = held.Length == 0 ? "The best policy gives" : $"The best policy, with {conditions}, gives";
        if (held.Any(control => control.SetsThePolicy))
        {
            studyCase = $"With {conditions}, optimizing the rest gives";
        }

        string names = string.Join(" and ", binding.Select(limit => limit.Quantity.Name).Distinct());
        string within = binding.Length == 0 ? "" : $", held back by the limit on {names}";
        return $"{studyCase} {_goal.Quantity.Name} {_goal.Sign * solution.Objective:G10}{within}.";
    }

    private StudyResult WithCosts(
        StudyResult result,
        LimitCosts costs,
        double objective,
        Limit[] binding,
        string answer,
        StudyContext context
    )
    {
        PolicyCost cost = costs.Total;
        result.Rows.AddRange([.. cost.Rows(costs.Alone), .. cost.Rows(objective)]);
        result.Warnings.AddRange(PolicyCost.Warnings(costs.Alone));

        // A floor that does not bind only guards the model's range, and is no question that the config asks.
        Limit[] stated = [.. _limits.Where(limit => binding.Any(other => other.Entry == limit.Entry))];
        if (stated.Length == 0 && _limits.All(limit => limit.Sign < 0))
        {
            return result with { Summary = answer };
        }

        result.Headline.InsertRange(Math.Min(1, result.Headline.Count), cost.Headline(objective, context));
        if (stated.Length == 0)
        {
            return result with
            {
                Summary = $"Keeping {LimitDescriptions.Demands(model, _limits)} {PolicyCost.CostsNothing}. {answer}",
            };
        }

        string question = $"Keeping {LimitDescriptions.Demands(model, stated)} costs {cost.InWords(objective)}.";
        return result with { Summary = $"{question}{cost.InWords(costs.Alone)}{cost.Caveat} {answer}" };
    }
}
