using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies.Optimize;

/// <summary>The study <c>optimize</c> on a model with heavy modules: its searches, and the result made of them.</summary>
internal sealed class ResponseOptimization(PolicyQuestion question, HeavyOptimizer optimizer, StudyContext context)
{
    public static readonly string[] Variables =
    [
        SocialCostError.Variable,
        HeavyReport.RunsVariable,
        HeavyReport.YearsVariable,
    ];

    private readonly SearchStart? _earlier = context.SearchStart;

    public static async Task<ResponseOptimization> ConnectAsync(Case studyCase, PolicyQuestion question, StudyContext context)
    {
        var optimizer = await HeavyOptimizer.ConnectAsync(studyCase, question.Goal, question.Keys.ForSearch, context);
        return new ResponseOptimization(question, optimizer, context);
    }

    /// <exception cref="NoGuideException">The search for the stated problem did not converge.</exception>
    public async Task<StudyResult> RunAsync()
    {
        Proposal answer = await optimizer.SolveAsync("as stated", question.Limits, await optimizer.StartAsync(_earlier));
        Surrogate surrogate = answer.Surrogate;
        if (answer.IsInfeasible)
        {
            double[] multipliers = answer.Solution.Multipliers;
            return Infeasibility
                .Report(surrogate.Model, answer.Found.Limits, answer.RealExcess, context.Monitor, multipliers)
                .WithEffort(optimizer);
        }

        context.SearchStart = SearchStart.Of(surrogate) with { Unlimited = _earlier?.Unlimited };
        RunWarning[] warnings = [.. SmoothnessCheck.Warnings(answer, optimizer.Runs)];

        var report = new OptimizeReport(question, surrogate.Heavy.Decisions(context.Monitor), context);
        Optimum optimum = AtAnchor(answer);
        StudyResult paths = optimizer.Runs.ResultsOf(surrogate.Anchor);
        StudyResult result = await report.BuildAsync(paths, optimum, (entry, kept) => SolveRelaxedAsync(entry, kept, surrogate));

        result.Rows.AddRange(SocialCostError.Rows(answer, model => report.ShadowPriceRows(optimum with { Model = model })));
        AddErrorToHeadline(result);
        result.Warnings.AddRange(warnings);
        result.Charts.AddRange(HeavyReport.ResponseCharts(surrogate));
        result.Notes["slopes"] = HeavyReport.DescribeSlopes(surrogate);
        result.Notes.Remove("iterations");
        return result.WithEffort(optimizer) with { Summary = $"{result.Summary} {DescribeCertainty(answer)}" };
    }

    /// <param name="cause">Why the search ended, with a remedy.</param>
    public StudyResult ReportNotConverged(string cause)
    {
        Goal goal = question.Goal;
        string best = optimizer.Log.BestObjective is { } objective
            ? $"the best has {goal.Quantity.Name} {goal.Sign * objective:G10}, which is not shown to be the optimum"
            : "none has been shown to meet the limits";
        string summary = $"The search did not converge. Of its {optimizer.Runs.Count} real runs, {best}. {cause}";
        return new StudyResult(Outcome.NotConverged, summary).WithLog(optimizer.Log);
    }

    /// <summary>The real run that a search ended on, with the multipliers of the surrogate's optimum beside it.</summary>
    private static Optimum AtAnchor(Proposal answer)
    {
        Solution real = answer.Solution with
        {
            Point = answer.Surrogate.Anchor.Policy,
            Objective = answer.RealObjective,
            Constraints = answer.RealExcess,
        };
        return answer.Found with { Solution = real };
    }

    private static void AddErrorToHeadline(StudyResult result)
    {
        int index = result.Headline.FindIndex(row => row.Variable == SharedQuantities.SocialCost);
        if (index >= 0)
        {
            int? year = result.Headline[index].Year;
            ResultRow error = result.Rows.First(row => row.Variable == SocialCostError.Variable && row.Year == year);
            result.Headline.Insert(index + 1, error with { Label = $"estimated error of the scc in {year}" });
        }
    }

    private static string DescribeCertainty(Proposal answer)
    {
        string meetsLimits = answer.Found.Limits.Any(limit => limit.Entry is not null) ? " within the limits" : "";
        return $"That is a run of the real modules{meetsLimits}, "
            + $"and their response model promises at most {Math.Max(answer.PromisedGain, 0):G2} more.";
    }

    private async Task<Optimum> SolveRelaxedAsync(LimitKeys? keptEntry, Limit[] kept, Surrogate atAnswer)
    {
        if (keptEntry is not null)
        {
            string name = SingleEntryOptimum.For(question.Keys, keptEntry, objective: null).Subcase;
            return AtAnchor(await optimizer.SolveAsync($"{name} alone", kept, atAnswer));
        }

        Surrogate? inherited = _earlier?.Unlimited is { } earlier ? await optimizer.TryInheritAsync(earlier) : null;
        Proposal unlimited = await optimizer.SolveAsync("no limits", kept, inherited ?? atAnswer);
        context.SearchStart = context.SearchStart! with { Unlimited = SearchStart.Of(unlimited.Surrogate) };
        return AtAnchor(unlimited);
    }
}
