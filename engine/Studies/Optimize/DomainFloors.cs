namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// Finds floors for the stocks that a failed search has all but emptied, and without which the model gives no numbers.
/// The logarithm of such a stock draws a search toward zero. The search cannot follow the edge of the model's domain
/// there, but it can follow a limit.
/// </summary>
internal static class DomainFloors
{
    /// <summary>The floor, as a share of the stock's first value that a decision moves.</summary>
    private const double FloorShare = 0.01;

    /// <summary>A stock counts as emptied below this share of that value.</summary>
    private const double EmptiedShare = 0.1;

    /// <param name="plan">The plan from the decisions to the objective and the limits.</param>
    /// <param name="start">Decisions at which the model gives numbers.</param>
    /// <param name="end">The decisions at which the search failed.</param>
    public static Limit[] Find(Plan plan, double[] start, double[] end, ProgressMonitor monitor)
    {
        Model model = plan.Model;
        HashSet<int> movedSlots = [.. plan.Body.SelectMany(operation => operation.Writes)];
        using var atStart = new ForwardRun(plan, monitor);
        using var atEnd = new ForwardRun(plan, monitor);
        atStart.EvaluateUnchecked(start);
        atEnd.EvaluateUnchecked(end);

        List<Limit> floors = [];
        foreach (Quantity stock in model.Quantities.Where(IsStock))
        {
            int[] periods = [.. model.PeriodsOf(stock).Where(period => movedSlots.Contains(stock.Slot(period)))];
            if (periods.Length == 0)
            {
                continue;
            }

            double firstValue = atStart[stock.Slot(periods[0])];
            bool IsEmptiedIn(ForwardRun run) =>
                periods.Any(period => run[stock.Slot(period)] < EmptiedShare * firstValue);

            bool isEmptiedBySearch = firstValue > 0 && !IsEmptiedIn(atStart) && IsEmptiedIn(atEnd);
            double floor = FloorShare * firstValue;
            if (isEmptiedBySearch && FailsWithStockAt(-floor, stock, periods))
            {
                floors.AddRange(periods.Select(period => new Limit(stock, period, Limit.Lower, floor)));
            }
        }

        return [.. floors];

        bool FailsWithStockAt(double value, Quantity stock, int[] periods)
        {
            var prescribed = periods.Select(period => IndependentVariable.Replace(stock, period));
            var withPrescribedStock = new Plan(model, plan.Independents.Concat(prescribed), plan.Targets);
            using var run = new ForwardRun(withPrescribedStock, monitor);
            try
            {
                run.EvaluateUnchecked([.. start, .. Enumerable.Repeat(value, periods.Length)]);
                return !run.Targets().All(double.IsFinite);
            }
            catch (RunException)
            {
                return true;
            }
        }
    }

    private static bool IsStock(Quantity quantity) =>
        quantity.Kind == QuantityKind.Stock && quantity.Port is not (Control or Constraint);
}
