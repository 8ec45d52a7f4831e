namespace CouplingEngine.Studies.Optimize;

/// <summary>Says that limits cannot be met, and how near one can come to the one that is broken most.</summary>
internal static class Infeasibility
{
    /// <param name="leastExcess">For each limit, its excess under the policy that comes nearest.</param>
    public static StudyResult Of(
        Model model,
        IReadOnlyList<Limit> limits,
        IReadOnlyList<double> leastExcess,
        ProgressMonitor monitor
    )
    {
        var (worst, excess) = limits.Zip(leastExcess).MaxBy(limit => limit.Second);
        string extreme = worst.Sign > 0 ? "lowest" : "highest";
        string side = LimitDescriptions.Side(worst);
        string when = LimitDescriptions.When(worst);
        double value = worst.ValueAt(excess);

        var attainable = new ResultRow(
            $"{worst.Quantity.Name}_{extreme}_attainable",
            worst.Quantity.Unit,
            worst.Year,
            value
        );
        ResultRow shown = attainable with
        {
            Unit = worst.StatedUnit,
            Value = value / worst.UnitFactor,
            Label = $"the {extreme} limit on {LimitDescriptions.Subject(worst)} that can be met{when}",
        };
        string summary =
            $"No policy keeps {LimitDescriptions.Subject(worst)} {side} {LimitDescriptions.Amount(worst, worst.Bound)}{when}. "
            + $"The {extreme} limit that can be met is {LimitDescriptions.Amount(worst, value)}."
            + WhatItCounts(worst)
            + WhereItStarts(model, worst, monitor);
        return new StudyResult(Outcome.Infeasible, summary) { Rows = [attainable], Headline = [shown] };
    }

    private static string WhatItCounts(Limit limit) =>
        limit.Quantity.Port is { } port
            ? $" Its module describes {limit.Quantity.Name} so: \"{port.Description}\""
            : "";

    private static string WhereItStarts(Model model, Limit limit, ProgressMonitor monitor)
    {
        Quantity quantity = limit.Quantity;
        if (!limit.IsOnLevel || quantity.Kind != QuantityKind.Stock || quantity.Port is null or Control or Constraint)
        {
            return "";
        }

        int first = model.PeriodsOf(quantity).First();
        IEnumerable<IndependentVariable> controls = model
            .SlotsOf(model.Quantities.Where(other => other.Port is Control))
            .Select(slot => new IndependentVariable(slot, VariableAction.Add));
        var plan = new Plan(model, controls, [quantity.Slot(first)]);
        using var run = new ForwardRun(plan, monitor);
        run.EvaluateUnchecked(new double[plan.Independents.Count]);
        double start = run.Targets()[0];

        string baseline = LimitDescriptions.Baseline(model, quantity);
        string starts =
            $" It starts from {LimitDescriptions.Amount(limit, start)}{baseline} in {quantity.Clock.Year(first)}.";
        bool mayBeMeantAsGain = limit.Entry is not null && limit.Sign > 0 && baseline == "" && start > 0;
        return mayBeMeantAsGain
            ? starts + " To limit only what is added after some year, give that year as 'since'."
            : starts;
    }
}
