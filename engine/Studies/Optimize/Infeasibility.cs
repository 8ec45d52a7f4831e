namespace CouplingEngine.Studies.Optimize;

/// <summary>Says that limits cannot be met, and how near one can come to the one that is broken most.</summary>
internal static class Infeasibility
{
    /// <summary>The multipliers sum to 1, and a smaller one is rounding.</summary>
    private const double LeastMultiplier = 1e-6;

    /// <param name="leastExcess">For each limit, its excess under the policy that comes nearest.</param>
    /// <param name="multipliers">Those of the problem of the least violation, where one was solved.</param>
    public static StudyResult Report(
        Model model,
        IReadOnlyList<Limit> limits,
        IReadOnlyList<double> leastExcess,
        ProgressMonitor monitor,
        IReadOnlyList<double>? multipliers = null
    )
    {
        LimitExcess worst = FindCause(limits, leastExcess, multipliers);
        Limit limit = worst.Limit;
        Quantity quantity = limit.Quantity;
        string subject = LimitDescriptions.Subject(limit);
        string when = LimitDescriptions.When(limit);
        string extreme = limit.IsUpper ? "lowest" : "highest";

        string variable = IndexedName.WithSuffix(quantity.Name, $"_{extreme}_attainable");
        var attainable = new ResultRow(variable, quantity.Unit, limit.Year, worst.Value);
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

    /// <summary>
    /// The nearest policy may break other limits just as much, only because it gains nothing by keeping them. Those
    /// have no multiplier.
    /// </summary>
    private static LimitExcess FindCause(
        IReadOnlyList<Limit> limits,
        IReadOnlyList<double> excesses,
        IReadOnlyList<double>? multipliers
    )
    {
        var all = LimitExcess.Pair(limits, excesses).Zip(multipliers ?? [], (pair, multiplier) => (pair, multiplier));
        LimitExcess[] binding = [.. all.Where(entry => entry.multiplier > LeastMultiplier).Select(entry => entry.pair)];
        return binding.Length > 0 ? binding.MaxBy(pair => pair.Excess) : LimitExcess.Largest(limits, excesses);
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
