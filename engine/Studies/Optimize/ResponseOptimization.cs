using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// The study <c>optimize</c> on a model with heavy modules: its searches, and the result made of them.
/// </summary>
internal sealed class ResponseOptimization(PolicyQuestion question, HeavyOptimizer optimizer, StudyContext context)
{
    public static readonly string[] Variables =
    [
        AnswerErrors.SocialCostVariable,
        HeavyReport.RunsVariable,
        HeavyReport.YearsVariable,
    ];

    /// <summary>An answer that may be this share of the stake from the optimum is none.</summary>
    private const double DoubtfulShare = 0.02;

    private readonly SearchStart? _earlier = context.SearchStart;

    public static async Task<ResponseOptimization> ConnectAsync(
        Case studyCase,
        PolicyQuestion question,
        StudyContext context
    )
    {
        var optimizer = await HeavyOptimizer.ConnectAsync(studyCase, question.Goal, question.Keys.ForSearch, context);
        return new ResponseOptimization(question, optimizer, context);
    }

    /// <exception cref="NoGuideException">The search for the stated problem did not converge.</exception>
    public async Task<StudyResult> RunAsync()
    {
        Proposal answer = await optimizer.SolveAsync(
            "as stated",
            question.Limits,
            await optimizer.StartAsync(_earlier)
        );
        Surrogate surrogate = answer.Surrogate;
        if (answer.IsInfeasible)
        {
            double[] multipliers = answer.Solution.Multipliers;
            return Infeasibility
                .Report(surrogate.Model, answer.Found.Limits, answer.RealExcess, context.Monitor, multipliers)
                .WithEffort(optimizer);
        }

        var errors = new AnswerErrors(answer, optimizer.Slopes, context.Monitor);
        double distance = errors.OfObjective();
        ThrowIfDoubtful(answer, distance);

        context.SearchStart = SearchStart.Of(surrogate) with { Unlimited = _earlier?.Unlimited };
        RunWarning[] warnings = [.. SmoothnessCheck.Warnings(answer, optimizer.Runs)];

        var report = new OptimizeReport(question, surrogate.Heavy.Decisions(context.Monitor), context);
        StudyResult paths = optimizer.Runs.ResultsOf(surrogate.Anchor);
        StudyResult result = await report.BuildAsync(paths, answer.AtAnchor, (entry, kept) =>
            SolveRelaxedAsync(entry, kept, surrogate)
        );

        result.Rows.AddRange(errors.OfSocialCost(question.Keys.NodeOf("maximize")));
        AddErrorToHeadline(result);
        result.Warnings.AddRange(warnings);
        result.Charts.AddRange(HeavyReport.ResponseCharts(surrogate));
        result.Notes["slopes"] = HeavyReport.DescribeSlopes(surrogate);
        result.Notes.Remove("iterations");
        return result.WithEffort(optimizer) with { Summary = $"{result.Summary} {DescribeCertainty(distance)}" };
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

    private static void AddErrorToHeadline(StudyResult result)
    {
        int index = result.Headline.FindIndex(row => row.Variable == SharedQuantities.SocialCost);
        if (index >= 0)
        {
            int? year = result.Headline[index].Year;
            ResultRow error = result.Rows.First(row =>
                row.Variable == AnswerErrors.SocialCostVariable && row.Year == year
            );
            result.Headline.Insert(index + 1, error with { Label = $"estimated error of the scc in {year}" });
        }
    }

    private void ThrowIfDoubtful(Proposal answer, double distance)
    {
        if (distance <= Math.Max(DoubtfulShare, question.Keys.Tolerance ?? 0) * answer.Stake)
        {
            return;
        }

        // A scalar has no lags, so a few responses can miss its slopes in a module that is smooth.
        var outputs = answer.Surrogate.Heavy.Groups.SelectMany(group => group.Outputs);
        bool hasScalar = outputs.Any(output => output.Port.Kind == QuantityKind.Scalar);
        throw new NoGuideException(
            $"With other slopes that fit the real runs as well, {question.Goal.Quantity.Name} could be better by "
                + $"{distance:G1}. Look for a threshold in a heavy module, or raise study.step_responses.",
            differencesMayHelp: hasScalar && !answer.Surrogate.IsNoisy
        );
    }

    private string DescribeCertainty(double distance)
    {
        string meetsLimits = question.StatedLimits.Length > 0 ? " that meets the limits" : "";
        return $"That is a run of the real modules{meetsLimits}; "
            + $"by their response model, it is within about {distance:G1} of the optimum.";
    }

    private async Task<Optimum> SolveRelaxedAsync(LimitKeys? keptEntry, Limit[] kept, Surrogate atAnswer)
    {
        if (keptEntry is not null)
        {
            string name = SingleEntryOptimum.For(question.Keys, keptEntry, objective: null).Subcase;
            Proposal alone = await optimizer.SolveAsync($"{name} alone", kept, atAnswer);
            return alone.AtAnchor;
        }

        Surrogate? inherited = _earlier?.Unlimited is { } earlier ? await optimizer.TryInheritAsync(earlier) : null;
        Proposal unlimited = await optimizer.SolveAsync("no limits", kept, inherited ?? atAnswer);
        context.SearchStart = context.SearchStart! with { Unlimited = SearchStart.Of(unlimited.Surrogate) };
        return unlimited.AtAnchor;
    }
}
