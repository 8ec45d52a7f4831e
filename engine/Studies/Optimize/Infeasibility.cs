namespace CouplingEngine.Studies.Optimize;

/// <summary>Says that limits cannot be met, and how near one can come to the one that is broken most.</summary>
internal static class Infeasibility
{
    /// <param name="leastExcess">For each limit, its excess under the policy that comes nearest.</param>
    public static StudyResult Report(
        Model model,
        IReadOnlyList<Limit> limits,
        IReadOnlyList<double> leastExcess,
        ProgressMonitor monitor
    )
    {
        LimitExcess worst = LimitExcess.Largest(limits, leastExcess);
        Limit limit = worst.Limit;
        Quantity quantity = limit.Quantity;
        string subject = LimitDescriptions.Subject(limit);
        string when = LimitDescriptions.When(limit);
        string extreme = limit.IsUpper ? "lowest" : "highest";

        var attainable = new ResultRow($"{quantity.Name}_{extreme}_attainable", quantity.Unit, limit.Year, worst.Value);
        ResultRow headline = attainable with
        {
            Unit = limit.StatedUnit,
            Value = worst.Value / limit.UnitFactor,
            Label = $"the {extreme} limit on {subject} that can be met{when}",
        };

        string side = LimitDescriptions.Side(limit);
        string statedBound = LimitDescriptions.Amount(limit, limit.Bound);
        string attainableBound = LimitDescriptions.Amount(limit, worst.Value);
        string summary =
            $"No policy keeps {subject} {side} {statedBound}{when}. "
            + $"The {extreme} limit that can be met is {attainableBound}."
            + QuoteDescription(quantity)
            + DescribeStart(model, limit, monitor);
        return new StudyResult(Outcome.Infeasible, summary) { Rows = [attainable], Headline = [headline] };
    }

    private static string QuoteDescription(Quantity quantity) =>
        quantity.Port is null ? "" : $" Its module describes {quantity.Name} so: \"{quantity.Port.Description}\"";

    /// <summary>Where a limited stock starts, as a sentence after a space; empty for any other limit.</summary>
    private static string DescribeStart(Model model, Limit limit, ProgressMonitor monitor)
    {
        Quantity quantity = limit.Quantity;
        if (!limit.IsOnLevel || quantity.Kind != QuantityKind.Stock || quantity.Port is null or Control or Constraint)
        {
            return "";
        }

        int firstPeriod = model.PeriodsOf(quantity).First();
        double firstValue = ValueOf(quantity.Slot(firstPeriod), model, monitor);
        string amount = LimitDescriptions.Amount(limit, firstValue);
        string baseline = LimitDescriptions.Baseline(model, quantity);
        string sentence = $" It starts from {amount}{baseline} in {quantity.Clock.Year(firstPeriod)}.";

        bool mayBeMeantAsGain = limit.Entry is not null && limit.IsUpper && baseline == "" && firstValue > 0;
        return mayBeMeantAsGain
            ? sentence + " To limit only what is added after some year, give that year as 'since'."
            : sentence;
    }

    /// <summary>The value of a slot when the controls are left as the modules set them.</summary>
    private static double ValueOf(int slot, Model model, ProgressMonitor monitor)
    {
        // Adding zero to each control keeps it out of the plan's setup, which is checked for NaN.
        IEnumerable<int> controlSlots = model.SlotsOf(model.Controls());
        var additions = controlSlots.Select(control => new IndependentVariable(control, VariableAction.Add));
        var plan = new Plan(model, additions, [slot]);

        using var run = new ForwardRun(plan, monitor);
        run.EvaluateUnchecked(new double[plan.Independents.Count]);
        return run.Targets()[0];
    }
}
