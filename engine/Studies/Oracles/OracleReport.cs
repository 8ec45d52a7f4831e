using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Studies.Optimize;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The master's answer, and what both sides make of it.</summary>
/// <param name="SeenPath">The path on which the limits were checked.</param>
/// <param name="Seen">The impact side on that path.</param>
/// <param name="Actual">The impact side on the economy's own path.</param>
internal sealed record CappedOptimum(
    AccpmResult Found,
    EconomyReply Policy,
    EconomyReply Uncapped,
    double[] Caps,
    double[] SeenPath,
    ImpactReply Seen,
    ImpactReply Actual
);

/// <summary>The rows, headline, summary and warnings of an oracle study that found its answer.</summary>
/// <param name="alone">For each of several binding entries, the objective with that entry alone.</param>
internal sealed class OracleReport(
    Decomposition cut,
    CappedOptimum optimum,
    PolicyCost cost,
    List<(string Subcase, double? Objective)> alone
)
{
    public const string OnOwnPath = "_actual";

    private readonly OwnPathCheck _ownPath = new(cut, optimum.Actual);

    private Model Model => cut.Model;

    private double Objective => optimum.Policy.Value;

    private double Bound => optimum.Found.Bound ?? Objective;

    private bool HasCost => cost.LossAt(Objective) > cut.Keys.AbsoluteTolerance;

    public StudyResult Build(StudyContext context)
    {
        ProgressMonitor monitor = context.Monitor;
        IEnumerable<Quantity> ofEconomy = Model.Quantities.Except(cut.ImpactQuantities);
        var economySide = new Plan(Model, cut.PolicyIndependents(monitor), Model.SlotsOf(ofEconomy));
        StudyResult result = Simulation.Run(economySide, optimum.Policy.Policy.Point, monitor);
        result.Fields.AddRange(optimum.Seen.Fields);
        result.Rows.AddRange(PathRows());
        result.Rows.AddRange(cost.Rows(alone));
        result.Rows.AddRange(ObjectiveRows());

        result.Notes["optimality"] = optimum.Found.Certified ? "certified" : "local";
        result.Notes["reason"] = optimum.Found.Reason;
        result.Warnings.AddRange(_ownPath.Warnings());
        result.Warnings.AddRange(PolicyCost.Warnings(alone));

        if (context.IsNested)
        {
            // An outer study records the headline by default, and ranks its points by the first figure.
            IEnumerable<string> limited = cut.ImpactLimits.Select(limit => Model.LabelOf(limit.Quantity)).Distinct();
            result = result.WithHeadline([Model.LabelOf(cut.Goal.Quantity), PolicyCost.InGoalUnit, .. limited]);
        }

        result.Headline.AddRange(cost.Headline(Objective, context));
        result.Headline.AddRange(LimitedFigures(context));
        result = result.WithHeadline(Model.LabelOf(cut.Goal.Quantity));
        return result with
        {
            Headline = [.. result.Headline.DistinctBy(row => (row.Variable, row.Year))],
            Summary = Answer() + cost.InWords(alone) + cost.Caveat + Assurance(),
        };
    }

    private IEnumerable<ResultRow> PathRows()
    {
        Quantity coupled = cut.Quantity;
        string multiplierUnit = Units.Per(cut.Goal.Quantity.Unit, coupled.Unit);
        IEnumerable<ResultRow> Series(string suffix, double[] path) =>
            path.Select(
                (value, period) =>
                    new ResultRow($"{Model.LabelOf(coupled)}_{suffix}", coupled.Unit, coupled.Clock.Year(period), value)
            );

        return
        [
            .. optimum.Seen.Rows,
            .. optimum.Actual.Rows.Select(row => row with { Variable = row.Variable + OnOwnPath }),
            .. Series("seen", optimum.SeenPath),
            .. Series("uncapped", optimum.Uncapped.Path),
            .. cut.Years.Select((year, cap) => new ResultRow("cap", coupled.Unit, year, optimum.Caps[cap])),
            .. cut.Years.Zip(optimum.Policy.Slopes, (year, slope) =>
                new ResultRow("cap_multiplier", multiplierUnit, year, 0 - slope)
            ),
        ];
    }

    private IEnumerable<ResultRow> ObjectiveRows()
    {
        Quantity goal = cut.Goal.Quantity;
        return
        [
            new($"{goal.Name}_uncapped", goal.Unit, null, cut.Goal.Sign * optimum.Uncapped.Value),
            new($"{goal.Name}_bound", goal.Unit, null, cut.Goal.Sign * Bound),
            new(PolicyCost.InGoalUnit, goal.Unit, null, Objective - optimum.Uncapped.Value),
            .. cost.MoneyRows(Objective),
            new("certified", "1", null, optimum.Found.Certified ? 1 : 0),
        ];
    }

    /// <summary>Each limited impact where it comes nearest to its limit; on the economy's own path too if that breaks a limit.</summary>
    private IEnumerable<ResultRow> LimitedFigures(StudyContext context)
    {
        foreach (Limit[] limits in LimitsByImpact())
        {
            if (Nearest(limits, optimum.Seen) is not { } seen || Nearest(limits, optimum.Actual) is not { } actual)
            {
                continue;
            }

            if (AreaOf(limits) is not null)
            {
                seen = ShareFigure.Of(seen, context);
                actual = ShareFigure.Of(actual, context);
            }

            if (!_ownPath.IsBroken)
            {
                yield return seen with
                {
                    Label = Caption(limits, seen),
                };
                continue;
            }

            yield return seen with
            {
                Label = $"{Caption(limits, seen)}, through the caps",
            };
            yield return actual with
            {
                Variable = actual.Variable + OnOwnPath,
                Label = $"{Caption(limits, actual)}, on the policy's own path",
            };
        }
    }

    private IEnumerable<Limit[]> LimitsByImpact() =>
        cut
            .ImpactLimits.Where(limit => limit.IsOnLevel)
            .GroupBy(limit => (limit.Quantity, limit.Sign))
            .Select(limits => limits.ToArray());

    private WarmedArea? AreaOf(Limit[] limits) =>
        LimitDescriptions.AreaBoundBy(Model, limits.MaxBy(limit => limit.Bound)!);

    /// <summary>The most extreme value in the years of some limits. A limit on a quantile shows the area that it stands for.</summary>
    private ResultRow? Nearest(Limit[] limits, ImpactReply impacts) =>
        cut.SeriesOf(AreaOf(limits)?.Area ?? limits[0].Quantity, impacts.Rows)
            .Where(row => limits.Any(limit => limit.Year == row.Year))
            .MaxBy(row => limits[0].Sign * row.Value);

    private string Caption(Limit[] limits, ResultRow row)
    {
        string studyCase = AreaOf(limits) is { } warmed
            ? LimitDescriptions.WarmedShare(Model, warmed)["the ".Length..]
            : row.Variable.Replace('_', ' ') + LimitDescriptions.Baseline(Model, limits[0].Quantity);
        string extreme =
            limits.Length == 1 ? ""
            : limits[0].Sign > 0 ? "highest "
            : "lowest ";
        return row.Year is null ? studyCase : $"{extreme}{studyCase}, in {row.Year}";
    }

    /// <summary>The question and its answer, in one sentence.</summary>
    private string Answer()
    {
        IEnumerable<Limit> onEconomy = cut.Given is null
            ? cut.EconomyLimits.Where(limit => limit.Entry is not null)
            : [];
        IEnumerable<Limit> stated = cut.ImpactLimits.Concat(onEconomy);
        string price = HasCost ? $"costs {cost.InWords(Objective)}" : PolicyCost.CostsNothing;
        IEnumerable<string> outcomes = LimitsByImpact().Select(OutcomeOf).OfType<string>();
        return $"Keeping {LimitDescriptions.Demands(Model, stated)} {price}{string.Concat(outcomes.Select(outcome => "; " + outcome))}.";
    }

    private string? OutcomeOf(Limit[] limits)
    {
        if (Nearest(limits, optimum.Seen) is not { } seen || Nearest(limits, optimum.Actual) is not { } actual)
        {
            return null;
        }

        bool isArea = AreaOf(limits) is not null;
        string studyCase = isArea ? "the share" : limits[0].Quantity.Name;
        string verb =
            limits.Length == 1 ? "is"
            : limits[0].Sign > 0 ? "peaks at"
            : "falls to";
        string Amount(ResultRow row) =>
            isArea ? LimitDescriptions.Percent(row.Value) : LimitDescriptions.Amount(limits[0], row.Value, digits: 4);

        return _ownPath.IsBroken
            ? $"{studyCase} {verb} {Amount(seen)} on straight lines through the caps, but {Amount(actual)} on the policy's own path"
            : $"under that policy {studyCase} {verb} {Amount(actual)}";
    }

    /// <summary>What is proved, and what is not.</summary>
    private string Assurance()
    {
        string optimality = optimum.Found.Certified ? "certified" : "local and not certified";
        string confirmed = _ownPath.IsBroken
            ? " The policy breaks a limit."
            : " A run of the real modules on the policy's own path meets the limits.";
        double gapShare = (Objective - Bound) / cost.LossAt(Objective);
        string gap = HasCost ? $", with a gap of {LimitDescriptions.Percent(gapShare, digits: 2)} of the cost" : "";
        return $"{confirmed} The optimum is {optimality}{gap}.";
    }
}
