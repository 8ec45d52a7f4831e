namespace CouplingEngine.Studies.Optimize;

/// <summary>A slot's part in a weighted sum.</summary>
internal readonly record struct Term(int Slot, double Weight);

/// <summary>A period's part in a weighted sum of one quantity's values.</summary>
internal readonly record struct PeriodWeight(int Period, double Weight);

/// <summary>A bound on a quantity, or on its change, in one period: <c>Sign × (value − Bound) ≤ 0</c>.</summary>
/// <param name="Sign"><see cref="Upper"/> or <see cref="Lower"/>.</param>
/// <param name="Bound">In the quantity's unit.</param>
/// <param name="IsChange">Whether it bounds the change from the period before.</param>
internal sealed record Limit(Quantity Quantity, int Period, int Sign, double Bound, bool IsChange = false)
{
    /// <summary>The sign of an upper bound.</summary>
    public const int Upper = 1;

    /// <summary>The sign of a lower bound.</summary>
    public const int Lower = -1;

    /// <summary>The entry of <c>limits</c> that states it; null for a module's own limit, or a cap.</summary>
    public LimitKeys? Entry { get; init; }

    /// <summary>The year whose value is taken off the quantity's.</summary>
    public int? Since { get; init; }

    /// <summary>The factor from <see cref="StatedUnit"/> to the quantity's unit.</summary>
    public double UnitFactor { get; init; } = 1;

    public string StatedUnit => Entry?.Unit ?? Quantity.Unit;

    public int? Year => Quantity.Kind == QuantityKind.Scalar ? null : Quantity.Clock.Year(Period);

    public bool IsUpper => Sign > 0;

    /// <summary>Whether it bounds the quantity itself, and no difference of its values.</summary>
    public bool IsOnLevel => !IsChange && Since is null;

    /// <summary><c>Sign × value</c> as a sum over periods, none of which occurs twice.</summary>
    public PeriodWeight[] Weights
    {
        get
        {
            if (IsChange)
            {
                return [new PeriodWeight(Period, Sign), new PeriodWeight(Period - 1, -Sign)];
            }

            return Since is null ? [new PeriodWeight(Period, Sign)] : WeightsOfGainSince(Since.Value);
        }
    }

    /// <summary><c>Sign × value</c> as a sum over slots.</summary>
    public Term[] Terms => [.. Weights.Select(part => new Term(Quantity.Slot(part.Period), part.Weight))];

    /// <summary>The limits that the modules themselves impose.</summary>
    public static IEnumerable<Limit> OfModules(Model model) =>
        from quantity in model.Quantities
        where quantity.Port is Constraint
        from period in model.PeriodsOf(quantity)
        select new Limit(quantity, period, Upper, Bound: 0);

    /// <summary>Of some limits, those that no entry of the config states, and those of at most one entry.</summary>
    public static Limit[] Relax(IEnumerable<Limit> limits, LimitKeys? keptEntry) =>
        [.. limits.Where(limit => limit.Entry is null || limit.Entry == keptEntry)];

    /// <summary>The slots that some limits read.</summary>
    public static IEnumerable<int> SlotsOf(IEnumerable<Limit> limits) =>
        limits.SelectMany(limit => limit.Terms).Select(term => term.Slot);

    /// <summary>The entries of the config that state some limits, each once.</summary>
    public static LimitKeys[] EntriesOf(IEnumerable<Limit> limits) =>
        [.. limits.Select(limit => limit.Entry).OfType<LimitKeys>().Distinct()];

    /// <summary>By how much it is broken, given the value of each slot.</summary>
    public double Excess(Func<int, double> valueAt) =>
        Terms.Sum(term => term.Weight * valueAt(term.Slot)) - Sign * Bound;

    /// <summary>By how much a run breaks it.</summary>
    public double Excess(ForwardRun run) => Excess(slot => run[slot]);

    /// <summary>By how much it is broken, given the rows of its quantity.</summary>
    public double Excess(IReadOnlyList<ResultRow> series)
    {
        double ValueIn(int period) =>
            series.First(row => row.Year is null || row.Year == Quantity.Clock.Year(period)).Value;

        return Weights.Sum(part => part.Weight * ValueIn(part.Period)) - Sign * Bound;
    }

    /// <summary>
    /// The value in that year is interpolated between periods, and the limit's own may be one of them.
    /// </summary>
    private PeriodWeight[] WeightsOfGainSince(int year)
    {
        List<PeriodWeight> parts = [new PeriodWeight(Period, Weight: 1)];
        foreach (var start in Resampling.Stock(Quantity.Clock, year))
        {
            parts.Add(new PeriodWeight(start.Period, -start.Weight));
        }

        var weightsByPeriod = parts.GroupBy(part => part.Period, part => part.Weight);
        return [.. weightsByPeriod.Select(weights => new PeriodWeight(weights.Key, Sign * weights.Sum()))];
    }
}
