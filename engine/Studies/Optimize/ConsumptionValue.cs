namespace CouplingEngine.Studies.Optimize;

/// <summary>What welfare is worth in money and in consumption, at the prices of one run.</summary>
/// <param name="MoneyUnit">The unit of a sum of money.</param>
/// <param name="Year">The year of the first period, to which money is discounted.</param>
/// <param name="WelfarePerMoney">The welfare from one more unit of money, consumed in the first period.</param>
/// <param name="WelfareOfAllConsumption">
/// All consumption, with each period's valued at its marginal welfare. Divided by <paramref name="WelfarePerMoney"/>,
/// it is the present value of consumption.
/// </param>
internal sealed record ConsumptionValue(
    string MoneyUnit,
    int Year,
    double WelfarePerMoney,
    double WelfareOfAllConsumption
)
{
    private const string PerYear = "/yr";

    /// <summary>Null unless the model has consumption, and more of it in the first period serves the goal.</summary>
    /// <param name="policyValues">The values of <paramref name="policy"/> in the run that sets the prices.</param>
    public static ConsumptionValue? Measure(
        Model model,
        Goal goal,
        IReadOnlyList<IndependentVariable> policy,
        double[] policyValues,
        ProgressMonitor monitor
    )
    {
        if (new PricedQuantities(model, goal.Quantity).Consumption is not { } consumption)
        {
            return null;
        }

        // The goal alone is differentiated. Consumption is a target of weight zero, so that the run gives its values.
        int[] periods = [.. model.PeriodsOf(consumption)];
        var added = new AddedConsumption(consumption, periods);
        int[] targets = [goal.Term.Slot, .. added.Slots];
        double[] weights = [-goal.Sign, .. new double[added.Slots.Length]];
        var effects = new MarginalEffects(model, [.. added.Additions], policy, targets);
        var measured = effects.Measure(policyValues, weights, monitor);

        double[] consumed = measured.Targets[1..];
        double[] marginalWelfare = added.MarginalWelfare(measured.Slopes, consumed);
        bool servesGoal = periods.Length > 0 && marginalWelfare[0] > 0;
        if (!servesGoal)
        {
            return null;
        }

        // One more unit of a yearly rate, held through a period, is as many units of money as the period has years.
        bool isRate = Unit.Parse(consumption.Unit).Dimensions.ContainsKey("yr");
        double welfarePerMoney = isRate ? marginalWelfare[0] / consumption.Clock.Step : marginalWelfare[0];
        string moneyUnit = isRate ? TimesYears(consumption.Unit) : consumption.Unit;

        double welfareOfAll = measured.Slopes.Zip(consumed, (welfare, amount) => welfare * amount).Sum();
        return new ConsumptionValue(moneyUnit, consumption.Clock.Year(periods[0]), welfarePerMoney, welfareOfAll);
    }

    private static string TimesYears(string rateUnit) =>
        rateUnit.EndsWith(PerYear, StringComparison.Ordinal) ? rateUnit[..^PerYear.Length] : $"({rateUnit}) yr";
}
