namespace CouplingEngine.Studies.Optimize;

/// <summary>A slot's part in a weighted sum.</summary>
internal readonly record struct Term(int Slot, double Weight);

/// <summary>A bound on a quantity, or on its change, in one period: <c>Sign × (value − Bound) ≤ 0</c>.</summary>
/// <param name="Bound">In the quantity's unit.</param>
internal sealed record Limit(Quantity Quantity, int Period, int Sign, double Bound, bool IsChange = false)
{
    /// <summary>The entry of <c>limits</c> that states it; null for a module's own limit, or a cap.</summary>
    public LimitKeys? Entry { get; init; }

    /// <summary>The year whose value is taken off the quantity's.</summary>
    public int? Since { get; init; }

    /// <summary>From <see cref="StatedUnit"/> to the quantity's unit.</summary>
    public double UnitFactor { get; init; } = 1;

    public string StatedUnit => Entry?.Unit ?? Quantity.Unit;

    public int? Year => Quantity.Kind == QuantityKind.Scalar ? null : Quantity.Clock.Year(Period);

    /// <summary>Whether it bounds the quantity itself, and no difference of its values.</summary>
    public bool IsOnLevel => !IsChange && Since is null;

    /// <summary><c>Sign × value</c> as a sum over periods, none of which occurs twice.</summary>
    public (int Period, double Weight)[] Weights
    {
        get
        {
            if (IsChange)
            {
                return [(Period, Sign), (Period - 1, -Sign)];
            }

            if (Since is not { } since)
            {
                return [(Period, Sign)];
            }

            return
            [
                .. Resampling
                    .Stock(Quantity.Clock, since)
                    .Select(start => (start.Period, Weight: -start.Weight))
                    .Prepend((Period, Weight: 1))
                    .GroupBy(part => part.Period, (period, parts) => (period, Sign * parts.Sum(part => part.Weight))),
            ];
        }
    }

    /// <summary>The same as a sum over slots.</summary>
    public Term[] Terms => [.. Weights.Select(part => new Term(Quantity.Slot(part.Period), part.Weight))];

    /// <summary>The limits that the modules themselves impose.</summary>
    public static IEnumerable<Limit> OfModules(Model model) =>
        from quantity in model.Quantities
        where quantity.Port is Constraint
        from period in model.PeriodsOf(quantity)
        select new Limit(quantity, period, 1, 0);

    /// <summary>By how much it is broken, given the value of each slot.</summary>
    public double Excess(Func<int, double> valueAt) =>
        Terms.Sum(term => term.Weight * valueAt(term.Slot)) - Sign * Bound;

    /// <summary>By how much it is broken, given the rows of its quantity.</summary>
    public double Excess(IReadOnlyList<ResultRow> series)
    {
        double ValueIn(int period) =>
            series.First(row => row.Year is null || row.Year == Quantity.Clock.Year(period)).Value;

        return Weights.Sum(part => part.Weight * ValueIn(part.Period)) - Sign * Bound;
    }

    /// <summary>The value at which it is broken by <paramref name="excess"/>.</summary>
    public double ValueAt(double excess) => Bound + Sign * excess;
}
