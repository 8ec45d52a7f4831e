namespace CouplingEngine.Studies.Optimize;

/// <summary>Says that limits cannot be met, and how near one can come to the one that is broken most.</summary>
internal static class Infeasibility
{
    /// <param name="leastExcess">For each limit, its excess under the policy that comes nearest.</param>
    public static StudyResult Of(Model model, IReadOnlyList<Limit> limits, IReadOnlyList<double> leastExcess, Supervision supervision)
    {
        var (worst, excess) = limits.Zip(leastExcess).MaxBy(limit => limit.Second);
        string extreme = worst.Sign > 0 ? "lowest" : "highest";
        string side = LimitWords.Side(worst);
        string when = LimitWords.When(worst);
        double value = worst.ValueAt(excess);

        var attainable = new ResultRow($"{worst.Quantity.Name}_{extreme}_attainable", worst.Quantity.Unit, worst.Year, value);
        ResultRow shown = attainable with
        {
            Unit = worst.StatedUnit,
            Value = value / worst.UnitFactor,
            Label = $"the {extreme} limit on {LimitWords.Subject(worst)} that can be met{when}",
        };
        string summary = $"No policy keeps {LimitWords.Subject(worst)} {side} {LimitWords.Amount(worst, worst.Bound)}{when}. "
            + $"The {extreme} limit that can be met is {LimitWords.Amount(worst, value)}."
            + WhatItCounts(worst)
            + WhereItStarts(model, worst, supervision);
        return new StudyResult(Outcome.Infeasible, summary) { Rows = [attainable], Headline = [shown] };
    }

    private static string WhatItCounts(Limit limit) =>
        limit.Quantity.Port is { } port ? $" Its module describes {limit.Quantity.Name} so: \"{port.Description}\"" : "";

    private static string WhereItStarts(Model model, Limit limit, Supervision supervision)
    {
        Quantity quantity = limit.Quantity;
        if (!limit.IsOnLevel || quantity.Kind != QuantityKind.Stock || quantity.Port is null or Control or Constraint)
        {
            return "";
        }

        int first = model.PeriodsOf(quantity).First();
        IEnumerable<Lever> controls = model.SlotsOf(model.Quantities.Where(other => other.Port is Control)).Select(slot => new Lever(slot, LeverAction.Add));
        var plan = new Plan(model, controls, [quantity.Slot(first)]);
        using var run = new PlainRun(plan, supervision);
        run.EvaluateUnchecked(new double[plan.Levers.Count]);
        double start = run.Targets()[0];

        string baseline = LimitWords.Baseline(model, quantity);
        string starts = $" It starts from {LimitWords.Amount(limit, start)}{baseline} in {quantity.Clock.Year(first)}.";
        bool mayBeMeantAsGain = limit.Entry is not null && limit.Sign > 0 && baseline == "" && start > 0;
        return mayBeMeantAsGain ? starts + " To limit only what is added after some year, give that year as 'since'." : starts;
    }
}
