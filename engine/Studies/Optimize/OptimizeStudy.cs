using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Oracles;
using CouplingEngine.Studies.Simulate;
using Serilog;

namespace CouplingEngine.Studies.Optimize;

/// <summary>Finds the best policy of the whole model as one nonlinear program.</summary>
internal sealed class OptimizeStudy : IStudy, IHeavyStudy
{
    private readonly Case _studyCase;
    private readonly OptimizeKeys _keys;
    private readonly PolicyQuestion _question;
    private readonly Lazy<HeavyModules?> _heavy;

    public OptimizeStudy(Case studyCase, OptimizeKeys keys)
    {
        _studyCase = studyCase;
        _keys = keys;
        _question = new PolicyQuestion(studyCase.Model, keys);
        _heavy = new Lazy<HeavyModules?>(() => HeavyModules.Find(Model, _question.Targets));
    }

    public HeavyModules? Heavy => _heavy.Value;

    /// <summary>
    /// Whether a quantile of warming was given the share of a limit on its area, in place of its own.
    /// </summary>
    public bool HasChangedShare { get; init; }

    private bool UsesResponseModel => Heavy is not null && _keys.Slopes != SlopeMethod.Differences;

    public IEnumerable<string> OwnVariables
    {
        get
        {
            Limit[] stated = _question.StatedLimits;
            var multipliers = stated.Select(limit => OptimizeReport.MultiplierName(limit, stated));
            string[] costs = stated.Length > 0 ? PolicyCost.Variables : [];
            string[] ofSearch = UsesResponseModel ? ResponseOptimization.Variables : [];
            return [.. ShadowPrices.VariablesOf(Model), .. multipliers, .. costs, .. ofSearch];
        }
    }

    public IEnumerable<string> TableNames => UsesResponseModel ? [SearchLog.TableName] : [];

    private Model Model => _studyCase.Model;

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [
            .. WarningsOfUnusedKeys(),
            .. LapsingPolicies.FindWithoutControls(Model),
            .. HasChangedShare ? [ChangedShareWarning()] : (RunWarning[])[],
        ];

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        DecisionVariable[] decisions = Heavy?.Decisions(context.Monitor)
            ?? DecisionVariable.All(Model, context.Monitor);
        if (decisions.Length == 0)
        {
            throw _keys.Error(
                "",
                "there is nothing to optimize: no module has a control that the config leaves free. "
                    + "Free one, or use the study \"simulate\"."
            );
        }

        if (!UsesResponseModel)
        {
            return await SolveDirectlyAsync(decisions, context);
        }

        var optimization = await ResponseOptimization.ConnectAsync(_studyCase, _question, context);
        try
        {
            return await optimization.RunAsync();
        }
        catch (NoGuideException error) when (error.DifferencesMayHelp && _keys.Slopes == SlopeMethod.Auto)
        {
            Log.Information("The response model is no guide, so finite differences take over. They need far more runs");
            StudyResult result = await SolveDirectlyAsync(decisions, context);
            result.Notes["slopes"] = "differences, because the response model was no guide";
            return result;
        }
        catch (NoGuideException error)
        {
            return optimization.ReportNotConverged(error.Message);
        }
    }

    public async Task PrepareStartAsync(StudyContext context)
    {
        if (UsesResponseModel && Heavy!.Decisions(context.Monitor).Length > 0)
        {
            var optimization = await ResponseOptimization.ConnectAsync(_studyCase, _question, context);
            await optimization.RunAsync();
        }
    }

    private static RunWarning ChangedShareWarning() =>
        new(
            "area_limit follows study.limits",
            $"The limit on {SharedQuantities.AreaOverThreshold} is kept by way of {SharedQuantities.WarmingQuantile}, "
                + "so the results give that for the limit's share and not for the module's 'area_limit'. "
                + "Give both the same value."
        );

    private IEnumerable<RunWarning> WarningsOfUnusedKeys()
    {
        IEnumerable<string> unused = UsesResponseModel ? [] : _keys.StatedSearchKeys();
        if (Heavy is null && _keys.Slopes != SlopeMethod.Auto)
        {
            unused = unused.Append("slopes");
        }

        string reason = Heavy is null
            ? "every module between the controls and the objective has exact gradients. Remove it."
            : "study.slopes asks for differences, so there is no response model. Remove one of the two.";
        return unused.Select(key => UnusedKeys.NoEffectWarning($"study.{key}", reason));
    }

    /// <summary>Puts every evaluation of the solver to the real modules.</summary>
    private async Task<StudyResult> SolveDirectlyAsync(DecisionVariable[] decisions, StudyContext context)
    {
        ProgressMonitor monitor = context.Monitor;
        BusDifferences? differences = Heavy is null ? null : new(await context.ConnectAsync(_studyCase), monitor);

        Optimum Solve(Limit[] limits, WarmStart? start)
        {
            using var problem = new PolicyProblem(
                Model,
                decisions,
                [_question.Goal.Term],
                limits,
                monitor,
                differences
            );
            return Optimum.Find(problem, start, _keys.MaxIterations, monitor.Cancellation);
        }

        Optimum found = Solve(_question.Limits, context.WarmStart);
        Solution solution = found.Solution;
        bool isPlainOptimum = solution.Status == SolverStatus.Optimal && found.FloorWarning is null;
        context.WarmStart = isPlainOptimum ? solution.ToWarmStart() : null;
        if (solution.Status == SolverStatus.Infeasible)
        {
            return Infeasibility.Report(Model, found.Limits, solution.Constraints, monitor, solution.Multipliers);
        }

        if (solution.Status == SolverStatus.NotConverged)
        {
            return ReportNotConverged(solution);
        }

        var fromOptimum = new WarmStart(solution.Point, Multipliers: []);
        Task<Optimum> SolveRelaxed(LimitKeys? _, Limit[] kept) => Task.FromResult(Solve(kept, fromOptimum));

        Plan plan = Plan.ForAllQuantities(Model, decisions.Select(decision => decision.Independent));
        StudyResult paths = Simulation.Run(plan, solution.Point, monitor);
        StudyResult result = await new OptimizeReport(_question, decisions, context).BuildAsync(
            paths,
            found,
            SolveRelaxed
        );
        if (differences is not null)
        {
            result.Notes["slopes"] = "differences";
        }

        return result;
    }

    private StudyResult ReportNotConverged(Solution solution)
    {
        Goal goal = _question.Goal;
        return new StudyResult(
            Outcome.NotConverged,
            $"The optimizer did not converge in {solution.Iterations} iterations; "
                + $"it stopped at {goal.Quantity.Name} {goal.Sign * solution.Objective:G10}, which is no optimum. "
                + StopAdvice.For(solution)
        );
    }
}
