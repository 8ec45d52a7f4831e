namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// Floors for stocks that a failed search has all but emptied, and without which the model gives no numbers. The logarithm of
/// such a stock draws a search toward zero, where it cannot follow the edge of the domain; a limit it can follow.
/// </summary>
internal static class DomainFloors
{
    /// <summary>A floor, as a share of the stock's first value that a decision moves.</summary>
    private const double Share = 0.01;

    /// <summary>A stock counts as emptied below this share of that value.</summary>
    private const double EmptiedShare = 0.1;

    /// <param name="plan">From the decisions to the objective and the limits.</param>
    /// <param name="start">Decisions at which the model gives numbers.</param>
    /// <param name="end">Those at which the search failed.</param>
    public static Limit[] Find(Plan plan, double[] start, double[] end, ProgressMonitor monitor)
    {
        Model model = plan.Model;
        HashSet<int> moved = [.. plan.Body.SelectMany(operation => operation.Writes)];
        using ForwardRun atStart = new(plan, monitor),
            atEnd = new(plan, monitor);
        atStart.EvaluateUnchecked(start);
        atEnd.EvaluateUnchecked(end);

        List<Limit> floors = [];
        foreach (Quantity stock in model.Quantities.Where(IsStock))
        {
            int[] periods = [.. model.PeriodsOf(stock).Where(period => moved.Contains(stock.Slot(period)))];
            if (periods.Length == 0)
            {
                continue;
            }

            double first = atStart[stock.Slot(periods[0])];
            bool IsEmptied(ForwardRun run) => periods.Any(period => run[stock.Slot(period)] < EmptiedShare * first);

            double floor = Share * first;
            if (first > 0 && !IsEmptied(atStart) && IsEmptied(atEnd) && FailsAt(-floor, stock, periods))
            {
                floors.AddRange(periods.Select(period => new Limit(stock, period, -1, floor)));
            }
        }

        return [.. floors];

        bool FailsAt(double value, Quantity stock, int[] periods)
        {
            IEnumerable<IndependentVariable> independents = plan.Independents.Concat(
                periods.Select(period => IndependentVariable.Replace(stock, period))
            );
            using var run = new ForwardRun(new Plan(model, independents, plan.Targets), monitor);
            try
            {
                run.EvaluateUnchecked([.. start, .. periods.Select(_ => value)]);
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
