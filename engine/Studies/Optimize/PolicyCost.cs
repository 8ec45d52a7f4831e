namespace CouplingEngine.Studies.Optimize;

/// <summary>The cost of limits against the best policy without them: in the goal's unit, in money, and as a share of consumption.</summary>
/// <param name="unlimited">The objective to minimize, without the config's limits.</param>
/// <param name="value">The prices of that run; null where welfare has no value in money.</param>
internal sealed class PolicyCost(Model model, Goal goal, double unlimited, ConsumptionValue? value)
{
    public const string InGoalUnit = "policy_cost";
    public const string PresentValue = "policy_cost_present_value";
    public const string Share = "policy_cost_share";
    public const string CostsNothing = "costs nothing, as the optimum without limits does so already";

    public static readonly string[] Variables = [InGoalUnit, PresentValue, Share];

    /// <summary>Why the cost is not given in money, as a sentence after a space; empty if it is.</summary>
    public string Caveat
    {
        get
        {
            if (value is not null)
            {
                return "";
            }

            return ConsumptionValue.ConsumptionIn(model) is null
                ? " The model has no consumption, so the cost is given in the objective's unit alone."
                : $" The objective, {goal.Quantity.Name}, is no welfare from consumption, so the cost is given in its unit alone.";
        }
    }

    /// <summary>The sub-case under which an entry's own cost is listed.</summary>
    public static string SubcaseOf(GoalKeys keys, LimitKeys entry) => $"limits[{Array.IndexOf(keys.Limits, entry)}]";

    /// <summary>One for each entry whose own cost could not be found.</summary>
    public static IEnumerable<RunWarning> Warnings(IEnumerable<(string Subcase, double? Objective)> alone) =>
        alone
            .Where(entry => entry.Objective is null)
            .Select(entry => new RunWarning(
                $"no cost for study.{entry.Subcase} alone",
                $"With study.{entry.Subcase} alone no optimum was found, so its own cost is missing. The cost of all limits together holds."
            ));

    /// <summary>A limit cannot help, so a gain is the solver's rounding.</summary>
    /// <param name="objective">Here and below, the objective to minimize within the limits.</param>
    public double LossAt(double objective) => Math.Max(objective - unlimited, 0);

    public List<ResultRow> Rows(double objective) =>
        [new(InGoalUnit, goal.Quantity.Unit, null, LossAt(objective)), .. MoneyRows(objective)];

    /// <summary>The same for each entry alone, as sub-cases.</summary>
    public IEnumerable<ResultRow> Rows(IEnumerable<(string Subcase, double? Objective)> alone) =>
        from entry in alone
        where entry.Objective is not null
        from row in Rows(entry.Objective!.Value)
        select row with
        {
            Subcase = entry.Subcase,
        };

    public List<ResultRow> MoneyRows(double objective) =>
        value is null
            ? []
            :
            [
                new(PresentValue, value.Unit, null, LossAt(objective) / value.WelfarePerMoney),
                new(Share, "1", null, LossAt(objective) / value.WelfareOfAll),
            ];

    /// <summary>Money and share where there are such, and else the loss itself.</summary>
    public List<ResultRow> Headline(double objective, StudyContext context)
    {
        List<ResultRow> rows = Rows(objective);
        if (value is null)
        {
            return [rows[0] with { Label = "cost of the limits" }];
        }

        return
        [
            rows[1] with
            {
                Label = $"cost, as a present value in {value.Year}",
            },
            ShareFigure.Of(rows[2], context) with
            {
                Label = "cost, as a share of consumption",
            },
        ];
    }

    /// <summary>As "1.2 trillion USD2010 in present value (0.3% of consumption)".</summary>
    public string InWords(double objective)
    {
        double loss = LossAt(objective);
        if (value is null)
        {
            return $"{LimitDescriptions.Amount(loss, goal.Quantity.Unit)} of the objective";
        }

        string money = $"{LimitDescriptions.Rounded(loss / value.WelfarePerMoney)} {value.Unit}";
        return $"{money} in present value ({LimitDescriptions.Percent(loss / value.WelfareOfAll)} of consumption)";
    }

    /// <summary>Each entry's cost as a sentence after a space; empty if there are none.</summary>
    public string InWords(IEnumerable<(string Subcase, double? Objective)> alone)
    {
        string[] costs =
        [
            .. alone
                .Where(entry => entry.Objective is not null)
                .Select(entry => $"{entry.Subcase} costs {InWords(entry.Objective!.Value)}"),
        ];
        return costs.Length == 0 ? "" : $" Taken alone, {string.Join(", and ", costs)}.";
    }
}
