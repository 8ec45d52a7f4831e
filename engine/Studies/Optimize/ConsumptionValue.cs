namespace CouplingEngine.Studies.Optimize;

/// <summary>What welfare is worth in money and in consumption, at the prices of one run.</summary>
/// <param name="Unit">That of a sum of money.</param>
/// <param name="Year">The first period's, to which money is discounted.</param>
/// <param name="WelfarePerMoney">The welfare from one more unit of money, consumed in the first period.</param>
/// <param name="WelfareOfAll">All consumption, each period's at its marginal welfare. Over <paramref name="WelfarePerMoney"/>, its present value.</param>
internal sealed record ConsumptionValue(string Unit, int Year, double WelfarePerMoney, double WelfareOfAll)
{
    private const string PerYear = "/yr";

    /// <summary>The flow that a module gives under that name; null if there is none.</summary>
    public static Quantity? ConsumptionIn(Model model) =>
        model.Quantities.FirstOrDefault(quantity =>
            quantity
                is {
                    Name: SharedQuantities.Consumption,
                    Owner: not null,
                    Kind: QuantityKind.Flow or QuantityKind.Stock
                }
        );

    /// <summary>Null unless the model has consumption, and more of it in the first period serves the goal.</summary>
    /// <param name="values">Those of <paramref name="independents"/> in the run that sets the prices.</param>
    public static ConsumptionValue? At(
        Model model,
        Goal goal,
        IReadOnlyList<IndependentVariable> independents,
        double[] values,
        ProgressMonitor monitor
    )
    {
        if (ConsumptionIn(model) is not { } consumption)
        {
            return null;
        }

        int[] periods = [.. model.PeriodsOf(consumption)];
        IndependentVariable[] extra = [.. periods.Select(period => IndependentVariable.Add(consumption, period))];
        var plan = new Plan(model, [.. extra, .. independents], [goal.Term.Slot, .. periods.Select(consumption.Slot)]);
        (double, double) unbounded = (double.NegativeInfinity, double.PositiveInfinity);
        (double, double)[] ranges = [.. extra.Select(_ => unbounded), .. independents.Select(_ => (0.0, 0.0))];
        using var run = GradientRun.Create(plan, monitor, ranges);

        double[] targets = new double[plan.Targets.Count];
        double[] marginal = new double[plan.Independents.Count];
        run.Evaluate([.. new double[extra.Length], .. values], targets);
        run.Gradient([-goal.Sign, .. new double[periods.Length]], marginal);
        if (periods.Length == 0 || !(marginal[0] > 0))
        {
            return null;
        }

        // One more unit of a yearly rate, held through a period, is as many units of money as the period has years.
        bool isRate = Contracts.Unit.Parse(consumption.Unit).Dimensions.ContainsKey("yr");
        double welfarePerMoney = isRate ? marginal[0] / consumption.Clock.Step : marginal[0];
        double welfareOfAll = Enumerable.Range(0, periods.Length).Sum(i => marginal[i] * targets[1 + i]);
        string unit = isRate ? TimesYears(consumption.Unit) : consumption.Unit;
        return new ConsumptionValue(unit, consumption.Clock.Year(periods[0]), welfarePerMoney, welfareOfAll);
    }

    private static string TimesYears(string rate) =>
        rate.EndsWith(PerYear, StringComparison.Ordinal) ? rate[..^PerYear.Length] : $"({rate}) yr";
}
