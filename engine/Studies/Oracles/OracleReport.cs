using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Optimize;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The rows, headline, summary and warnings of an oracle study that found its answer.</summary>
/// <param name="heavy">The economy, if it depends on heavy modules.</param>
internal sealed class OracleReport(Decomposition split, CappedOptimum optimum, LimitCosts costs, HeavyEconomy? heavy)
{
    public const string CapVariable = "cap";

    /// <summary>Ends the name of an impact on the economy's own path.</summary>
    public const string OwnPathSuffix = "_actual";

    /// <summary>Ends the name of a result without caps.</summary>
    public const string UncappedSuffix = "_uncapped";

    private readonly OwnPathCheck _ownPath = new(split, optimum.OnOwnPath);
    private readonly LimitedImpact[] _limitedImpacts = LimitedImpact.FindAll(split, optimum);

    private Model Model => split.Model;

    private PolicyCost Cost => costs.Total;

    private double Objective => optimum.Policy.Value;

    private double Bound => optimum.Found.Bound ?? Objective;

    /// <summary>A bound proves nothing if it rests on a response model, or on the economy's own solver alone.</summary>
    private bool IsCertified => optimum.Found.Certified && heavy is null && split.ImpactLimits.Length > 0;

    private bool HasCost => Cost.LossAt(Objective) > split.Keys.AbsoluteTolerance;

    public StudyResult Build(StudyContext context)
    {
        StudyResult result = heavy is null ? SimulateEconomy(context.Monitor) : RealEconomy(heavy, context.Monitor);
        result.Fields.AddRange(optimum.OnCheckedPath.Fields);
        result.Rows.AddRange(ImpactRows());
        result.Rows.AddRange(CouplingRows());
        result.Rows.AddRange(Cost.SingleEntryRows(costs.SingleEntries));
        result.Rows.AddRange(ObjectiveRows());

        result.Notes["optimality"] = IsCertified ? "certified" : "local";
        result.Notes["reason"] = optimum.Found.Reason;
        result.Warnings.AddRange(_ownPath.Warnings());
        result.Warnings.AddRange(SingleEntryOptimum.Warnings(costs.SingleEntries));

        string singleEntries = Cost.DescribeSingleEntries(costs.SingleEntries);
        string summary = DescribeAnswer() + singleEntries + Cost.Caveat + DescribeCertainty();
        return WithHeadline(result, context) with { Summary = summary };
    }

    private StudyResult SimulateEconomy(ProgressMonitor monitor)
    {
        IEnumerable<Quantity> quantities = Model.Quantities.Except(split.ImpactQuantities);
        var plan = new Plan(Model, split.PolicyIndependents(monitor), Model.SlotsOf(quantities));
        return Simulation.Run(plan, optimum.Policy.Policy.Point, monitor);
    }

    /// <summary>The economy side of the real run of the answer, with its shadow prices.</summary>
    private StudyResult RealEconomy(HeavyEconomy economy, ProgressMonitor monitor)
    {
        Proposal answer = economy.RealRunOf(optimum.Policy);
        StudyResult result = economy.Optimizer.Runs.ResultsOf(answer.Surrogate.Anchor);
        HashSet<string> impacts = [.. split.ImpactQuantities.Select(Model.LabelOf)];
        result.Rows.RemoveAll(row => impacts.Contains(row.Variable));
        result.Fields.RemoveAll(field => impacts.Contains(field.Variable));

        ConfigNode location = split.Keys.NodeOf("maximize");
        result.Rows.AddRange(
            ShadowPrices.RowsAt(answer.AtAnchor, split.Goal, split.PolicyIndependents(monitor), location, monitor)
        );
        result.Rows.AddRange(new AnswerErrors(answer, economy.Optimizer.Slopes, monitor).OfSocialCost(location));
        result.Warnings.AddRange(SmoothnessCheck.Warnings(answer, economy.Optimizer.Runs));
        return result;
    }

    private StudyResult WithHeadline(StudyResult result, StudyContext context)
    {
        string goal = Model.LabelOf(split.Goal.Quantity);
        if (context.IsNested)
        {
            // An outer study records the headline by default, and ranks its points by the first figure.
            IEnumerable<string> limited = split.ImpactLimits.Select(limit => Model.LabelOf(limit.Quantity)).Distinct();
            result = result.WithHeadline([goal, PolicyCost.LossVariable, .. limited]);
        }

        result.Headline.AddRange(Cost.Headline(Objective, context));
        result.Headline.AddRange(_limitedImpacts.SelectMany(impact => impact.Headline(_ownPath.BreaksLimit, context)));
        result = result.WithHeadline(goal);
        return result with { Headline = [.. result.Headline.DistinctBy(row => (row.Variable, row.Year))] };
    }

    private IEnumerable<ResultRow> ImpactRows()
    {
        var onOwnPath = optimum.OnOwnPath.Rows.Select(row => row with { Variable = row.Variable + OwnPathSuffix });
        return optimum.OnCheckedPath.Rows.Concat(onOwnPath);
    }

    private List<ResultRow> CouplingRows()
    {
        Coupling coupling = split.Coupling;
        string label = Model.LabelOf(coupling.Quantity);
        string unit = coupling.Quantity.Unit;
        string multiplierUnit = Units.Per(split.Goal.Quantity.Unit, unit);

        // Subtracting from zero, unlike negating, gives no negative zero.
        double[] multipliers = [.. optimum.Policy.Slopes.Select(slope => 0 - slope)];
        return
        [
            .. PathRows(IndexedName.WithSuffix(label, "_seen"), optimum.CheckedPath),
            .. PathRows(IndexedName.WithSuffix(label, UncappedSuffix), optimum.Uncapped.Path),
            .. MilestoneRows(CapVariable, unit, optimum.Caps),
            .. MilestoneRows("cap_multiplier", multiplierUnit, multipliers),
        ];

        IEnumerable<ResultRow> PathRows(string variable, double[] path) =>
            path.Select((value, period) => new ResultRow(variable, unit, coupling.Clock.Year(period), value));

        IEnumerable<ResultRow> MilestoneRows(string variable, string rowUnit, double[] values) =>
            coupling.Years.Zip(values, (year, value) => new ResultRow(variable, rowUnit, year, value));
    }

    private List<ResultRow> ObjectiveRows()
    {
        Goal goal = split.Goal;
        ResultRow InGoalUnit(string variable, double value) => new(variable, goal.Quantity.Unit, Year: null, value);

        return
        [
            InGoalUnit(IndexedName.WithSuffix(goal.Quantity.Name, UncappedSuffix), goal.Sign * optimum.Uncapped.Value),
            InGoalUnit(IndexedName.WithSuffix(goal.Quantity.Name, "_bound"), goal.Sign * Bound),
            InGoalUnit(PolicyCost.LossVariable, Objective - optimum.Uncapped.Value),
            .. Cost.MoneyRows(Objective),
            new ResultRow("certified", Unit: "1", Year: null, IsCertified ? 1 : 0),
        ];
    }

    /// <summary>The question and its answer, in one sentence.</summary>
    private string DescribeAnswer()
    {
        List<Limit> stated = [.. split.ImpactLimits];
        if (!split.EconomySolvesItself)
        {
            stated.AddRange(split.EconomyLimits.Where(limit => limit.Entry is not null));
        }

        if (stated.Count == 0)
        {
            double value = split.Goal.Sign * Objective;
            return $"With its damages and no limit, the best policy gives {split.Goal.Quantity.Name} {value:G10}.";
        }

        string demands = LimitDescriptions.Demands(Model, stated);
        string price = HasCost ? $"costs {Cost.Describe(Objective)}" : PolicyCost.CostsNothing;
        string outcomes = string.Concat(_limitedImpacts.Select(impact => impact.Describe(_ownPath.BreaksLimit)));
        return $"Keeping {demands} {price}{outcomes}.";
    }

    /// <summary>What is proved and what is not, in sentences after a space.</summary>
    private string DescribeCertainty()
    {
        string confirmation = (split.ImpactLimits.Length, _ownPath.BreaksLimit) switch
        {
            (0, _) => "",
            (_, true) => " The policy breaks a limit.",
            _ => " A run of the real modules on the policy's own path meets the limits.",
        };
        string optimality = IsCertified ? "certified" : "local and not certified";
        if (!HasCost)
        {
            return $"{confirmation} The optimum is {optimality}.";
        }

        double gapShare = (Objective - Bound) / Cost.LossAt(Objective);
        string gap = LimitDescriptions.Percent(gapShare, digits: 2);
        return $"{confirmation} The optimum is {optimality}, with a gap of {gap} of the cost.";
    }
}
