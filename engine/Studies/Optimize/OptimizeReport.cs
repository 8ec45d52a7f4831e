using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Optimize;

/// <summary>The rows, headline, summary and warnings of an optimization that found its optimum.</summary>
internal sealed class OptimizeReport(PolicyQuestion question, DecisionVariable[] decisions, StudyContext context)
{
    private readonly Model _model = question.Model;
    private readonly Goal _goal = question.Goal;
    private readonly Limit[] _statedLimits = question.StatedLimits;
    private readonly IndependentVariable[] _policy = [.. decisions.Select(decision => decision.Independent)];

    /// <summary>The variable that holds a limit's multiplier. It names the quantity if several are limited.</summary>
    public static string MultiplierName(Limit limit, Limit[] statedLimits)
    {
        string side = limit.IsUpper ? "cap" : "floor";
        string name = limit.IsChange ? $"{side}_change_multiplier" : $"{side}_multiplier";
        bool isOnlyQuantity = statedLimits.All(other => other.Quantity == limit.Quantity);
        return isOnlyQuantity ? name : $"{name}_{limit.Quantity.Name}";
    }

    /// <param name="paths">Every quantity along the best policy.</param>
    /// <param name="solveRelaxed">Finds the cost of the limits.</param>
    public async Task<StudyResult> BuildAsync(StudyResult paths, Optimum optimum, RelaxedSolver solveRelaxed)
    {
        StudyResult result = Describe(paths, optimum);
        if (_statedLimits.Length > 0)
        {
            LimitCosts? costs = await LimitCosts.FindAsync(question, _policy, optimum, solveRelaxed, context);
            if (costs is null)
            {
                result.Warnings.Add(MissingCostWarning());
            }
            else
            {
                result = WithCosts(result, costs, optimum.Solution.Objective, [.. optimum.BindingLimits]);
            }
        }

        if (optimum.FloorWarning is { } warning)
        {
            result.Warnings.Add(warning);
        }

        return result;
    }

    /// <summary>Adds the prices, the headline, the charts and the summary to the paths.</summary>
    private StudyResult Describe(StudyResult result, Optimum optimum)
    {
        result.Rows.AddRange(MultiplierRows(optimum.Solution));
        result.Rows.AddRange(
            ShadowPrices.RowsAt(optimum, _goal, _policy, question.Keys.NodeOf("maximize"), context.Monitor)
        );
        ShadowPrices.ExplainAbsence(_model, _goal.Quantity, result, context);
        result.Notes["iterations"] = $"{optimum.Solution.Iterations}";
        result.Warnings.AddRange(ThresholdCheck.Warnings(_model, _statedLimits));

        Limit[] chartedLimits = [.. _statedLimits.Where(limit => limit.Since is null)];
        result = result.WithHeadline(_model.LabelOf(_goal.Quantity)).WithPathCharts(_model, chartedLimits);
        return result with { Summary = DescribeOptimum(optimum.Solution, [.. optimum.BindingLimits]) };
    }

    private static RunWarning MissingCostWarning() =>
        new(
            "no cost for study.limits",
            "Without study.limits no optimum was found, so their cost is missing. The best policy within them holds."
        );

    private static string Introduce(HeldControl[] held)
    {
        if (held.Length == 0)
        {
            return "The best policy gives";
        }

        // It is "the best policy" only if the optimizer was free to choose one.
        string conditions = string.Join(" and ", held.Select(control => control.Describe()));
        return held.Any(control => control.SetsThePolicy)
            ? $"With {conditions}, optimizing the rest gives"
            : $"The best policy, with {conditions}, gives";
    }

    /// <summary>Limits that would share a row have their multipliers added.</summary>
    private IEnumerable<ResultRow> MultiplierRows(Solution solution)
    {
        IEnumerable<int> indexes = Enumerable.Range(0, _statedLimits.Length);
        var byRow = indexes.GroupBy(index => RowKeyOf(_statedLimits[index]), index => solution.Multipliers[index]);
        foreach (IGrouping<MultiplierRowKey, double> multipliers in byRow)
        {
            MultiplierRowKey row = multipliers.Key;
            string unit = Units.Per(_goal.Quantity.Unit, row.LimitUnit);
            yield return new ResultRow(row.Variable, unit, row.Year, multipliers.Sum());
        }
    }

    private MultiplierRowKey RowKeyOf(Limit limit) =>
        new(MultiplierName(limit, _statedLimits), limit.Quantity.Unit, limit.Year);

    /// <summary>What was optimized and what came of it, in one sentence.</summary>
    private string DescribeOptimum(Solution solution, Limit[] binding)
    {
        bool statedLimitBinds = binding.Any(limit => limit.Entry is not null);
        HeldControl[] held =
        [
            .. HeldControl.FindAll(_model, decisions, solution.Point, withCeilings: !statedLimitBinds),
        ];

        double value = _goal.Sign * solution.Objective;
        string limited = string.Join(" and ", binding.Select(limit => limit.Quantity.BaseName).Distinct());
        string heldBack = binding.Length == 0 ? "" : $", held back by the limit on {limited}";
        return $"{Introduce(held)} {_goal.Quantity.Name} {value:G10}{heldBack}.";
    }

    /// <summary>Adds the cost of the limits to the rows and the headline, and puts it first in the summary.</summary>
    private StudyResult WithCosts(StudyResult result, LimitCosts costs, double objective, Limit[] binding)
    {
        PolicyCost cost = costs.Total;
        result.Rows.AddRange(cost.SingleEntryRows(costs.SingleEntries));
        result.Rows.AddRange(cost.Rows(objective));
        result.Warnings.AddRange(SingleEntryOptimum.Warnings(costs.SingleEntries));

        // A floor that does not bind only guards the model's range, and is no question that the config asks.
        Limit[] ofBindingEntries = [.. _statedLimits.Where(limit => binding.Any(other => other.Entry == limit.Entry))];
        bool isFree = ofBindingEntries.Length == 0;
        if (isFree && !_statedLimits.Any(limit => limit.IsUpper))
        {
            return result;
        }

        int afterGoal = Math.Min(1, result.Headline.Count);
        result.Headline.InsertRange(afterGoal, cost.Headline(objective, context));

        string demands = LimitDescriptions.Demands(_model, isFree ? _statedLimits : ofBindingEntries);
        if (isFree)
        {
            return result with { Summary = $"Keeping {demands} {PolicyCost.CostsNothing}. {result.Summary}" };
        }

        string total = $"Keeping {demands} costs {cost.Describe(objective)}.";
        string singleEntries = cost.DescribeSingleEntries(costs.SingleEntries);
        return result with { Summary = $"{total}{singleEntries}{cost.Caveat} {result.Summary}" };
    }

    private sealed record MultiplierRowKey(string Variable, string LimitUnit, int? Year);
}
