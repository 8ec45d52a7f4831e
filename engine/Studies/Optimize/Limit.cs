namespace CouplingEngine.Studies.Optimize;

/// <summary>One entry of a study's <c>limits</c>.</summary>
internal sealed class LimitKeys : ConfigSection
{
    [Description("the quantity to limit.")]
    public required string Quantity { get; init; }

    [Description("The highest value: one for every period, or values for just the years named.")]
    public TimeSeries? Max { get; init; }

    [Description("The lowest value: one for every period, or values for just the years named.")]
    public TimeSeries? Min { get; init; }

    [Description("The largest change from one period to the next.")]
    public TimeSeries? MaxChange { get; init; }

    [Description("The smallest change from one period to the next; 0 forbids a fall.")]
    public TimeSeries? MinChange { get; init; }

    [Description("The first year in which the limit holds.")]
    public int From { get; init; } = int.MinValue;

    [Description("The last year in which the limit holds.")]
    public int Until { get; init; } = int.MaxValue;

    [Description("The unit of the bounds; by default the quantity's own.")]
    public string? Unit { get; init; }

    public IEnumerable<Limit> Resolve(Model model)
    {
        Quantity quantity = model.Require(NodeOf("quantity"));
        if (quantity.Kind == QuantityKind.Field)
        {
            throw Error("quantity", $"'{Quantity}' is a gridded field. Add an impact module that makes one number of it, and limit that.");
        }

        double factor = model.Conversions.Factor(Unit ?? quantity.Unit, quantity.Unit, NodeOf("unit"), "the limit");
        List<Limit> limits =
        [
            .. Resolve(model, quantity, "max", Max, 1, factor, isChange: false),
            .. Resolve(model, quantity, "min", Min, -1, factor, isChange: false),
            .. Resolve(model, quantity, "max_change", MaxChange, 1, factor, isChange: true),
            .. Resolve(model, quantity, "min_change", MinChange, -1, factor, isChange: true),
        ];
        return limits.Count > 0 ? limits : throw Error("", $"this limits nothing. Give 'max' or 'min' for years in which '{Quantity}' has a value ({quantity.Clock}).");
    }

    private IEnumerable<Limit> Resolve(Model model, Quantity quantity, string key, TimeSeries? bound, int sign, double factor, bool isChange)
    {
        List<int> valued = [.. model.PeriodsOf(quantity)];
        IEnumerable<int> periods = bound is null ? [] : bound.Years.Count == 0 ? valued : bound.Years.Select(year =>
            quantity.Kind != QuantityKind.Scalar && quantity.Clock.PeriodOf(year) is { } period && valued.Contains(period)
                ? period
                : throw Error(key, quantity.Kind == QuantityKind.Scalar
                    ? $"'{Quantity}' is one number for the whole run. Give one bound, without years."
                    : $"'{Quantity}' has no value in {year}. It runs from {quantity.Clock}; choose from those years."));
        return from period in periods
               let year = quantity.Clock.Year(period)
               where (quantity.Kind == QuantityKind.Scalar || (year >= From && year <= Until)) && (!isChange || valued.Contains(period - 1))
               select new Limit(quantity, period, sign, factor * bound![year], isChange);
    }
}

/// <summary>A slot's part in a weighted sum.</summary>
internal readonly record struct Term(int Slot, double Weight);

/// <summary>A bound on a quantity, or on its change, in one period: <c>Sign × (value − Bound) ≤ 0</c>.</summary>
internal sealed record Limit(Quantity Quantity, int Period, int Sign, double Bound, bool IsChange = false)
{
    public int? Year => Quantity.Kind == QuantityKind.Scalar ? null : Quantity.Clock.Year(Period);

    /// <summary><c>Sign × value</c> as a sum over slots.</summary>
    public Term[] Terms => IsChange ? [new(Quantity.Slot(Period), Sign), new(Quantity.Slot(Period - 1), -Sign)] : [new(Quantity.Slot(Period), Sign)];

    /// <summary>The limits that the modules themselves impose.</summary>
    public static IEnumerable<Limit> OfModules(Model model) =>
        model.Quantities.Where(quantity => quantity.Port is Constraint).SelectMany(quantity => model.PeriodsOf(quantity).Select(period => new Limit(quantity, period, 1, 0)));

    /// <summary>By how much it is broken, given the value of each slot.</summary>
    public double Excess(Func<int, double> valueAt) => Terms.Sum(term => term.Weight * valueAt(term.Slot)) - Sign * Bound;

    /// <summary>The value at which it is broken by <paramref name="excess"/>.</summary>
    public double ValueAt(double excess) => Bound + Sign * excess;

    /// <summary>Says that limits cannot be met, and how near one can come to the one that is broken most.</summary>
    public static StudyResult Infeasible(IReadOnlyList<Limit> limits, IReadOnlyList<double> leastExcess)
    {
        var (worst, excess) = limits.Zip(leastExcess).MaxBy(limit => limit.Second);
        return worst.Infeasible(excess);
    }

    private StudyResult Infeasible(double leastExcess)
    {
        string subject = IsChange ? $"the change of {Quantity.Name}" : Quantity.Name, extreme = Sign > 0 ? "lowest" : "highest", unit = Quantity.Unit == "1" ? "" : " " + Quantity.Unit;
        var attainable = new ResultRow($"{Quantity.Name}_{extreme}_attainable", Quantity.Unit, Year, ValueAt(leastExcess));
        string summary = $"No policy keeps {subject} {(Sign > 0 ? "at or below" : "at or above")} {Bound:G6}{unit}{(Year is null ? "" : $" in {Year}")}. "
            + $"The {extreme} limit that can be met is {attainable.Value:G6}{unit}.";
        return new StudyResult(Outcome.Infeasible, summary) { Rows = [attainable], Headline = [attainable] };
    }
}
