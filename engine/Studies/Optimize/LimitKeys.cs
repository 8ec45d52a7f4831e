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

    [Description(
        "Makes 'max' and 'min' bound what the quantity gains after this year, as a remaining carbon budget does."
    )]
    public int? Since { get; init; }

    [Description("The unit of the bounds; by default the quantity's own.")]
    public string? Unit { get; init; }

    /// <summary>One limit for each bound and period.</summary>
    public IEnumerable<Limit> Resolve(Model model)
    {
        Quantity quantity = model.Require(NodeOf("quantity"));
        if (quantity.Kind == QuantityKind.Field)
        {
            throw Error(
                "quantity",
                $"'{Quantity}' is a gridded field. Add an impact module that makes one number of it, and limit that."
            );
        }

        CheckSince(model, quantity);
        double factor = model.Conversions.Factor(Unit ?? quantity.Unit, quantity.Unit, NodeOf("unit"), "the limit");
        var template = new Limit(quantity, Period: 0, Sign: 1, Bound: 0) { Entry = this, UnitFactor = factor };
        List<Limit> limits =
        [
            .. Resolve(model, "max", Max, template with { Since = Since }),
            .. Resolve(model, "min", Min, template with { Since = Since, Sign = -1 }),
            .. Resolve(model, "max_change", MaxChange, template with { IsChange = true }),
            .. Resolve(model, "min_change", MinChange, template with { IsChange = true, Sign = -1 }),
        ];
        if (limits.Count == 0)
        {
            string after = Since is null ? "" : $" after {Since}";
            throw Error(
                "",
                $"this limits nothing. Give 'max' or 'min' for years{after} in which '{Quantity}' has a value ({quantity.Clock})."
            );
        }

        return limits;
    }

    private IEnumerable<Limit> Resolve(Model model, string key, TimeSeries? bound, Limit template)
    {
        if (bound is null)
        {
            return [];
        }

        Quantity quantity = template.Quantity;
        List<int> valued = [.. model.PeriodsOf(quantity)];
        IEnumerable<int> periods =
            bound.Years.Count == 0 ? valued : bound.Years.Select(year => PeriodOf(year, key, template, valued));
        return from period in periods
            let year = quantity.Clock.Year(period)
            where quantity.Kind == QuantityKind.Scalar || (year >= From && year <= Until)
            where template.Since is null || year > template.Since
            where !template.IsChange || valued.Contains(period - 1)
            select template with
            {
                Period = period,
                Bound = template.UnitFactor * bound[year],
            };
    }

    private int PeriodOf(int year, string key, Limit template, List<int> valued)
    {
        if (template.Quantity.Kind == QuantityKind.Scalar)
        {
            throw Error(key, $"'{Quantity}' is one number for the whole run. Give one bound, without years.");
        }

        Clock clock = template.Quantity.Clock;
        if (clock.PeriodOf(year) is not { } period || !valued.Contains(period))
        {
            throw Error(key, $"'{Quantity}' has no value in {year}. It runs from {clock}; choose from those years.");
        }

        if (year <= template.Since)
        {
            throw Error(
                key,
                $"the count begins in {Since}, so there is nothing to limit in {year}. Choose later years."
            );
        }

        return period;
    }

    private void CheckSince(Model model, Quantity quantity)
    {
        if (Since is null)
        {
            return;
        }

        if (quantity.Kind == QuantityKind.Scalar)
        {
            throw Error(
                "since",
                $"'{Quantity}' is one number for the whole run, so it has no value in {Since}. Remove 'since'."
            );
        }

        if (Max is null && Min is null)
        {
            throw Error(
                "since",
                "this applies to 'max' and 'min' alone. Give one of them, or use 'from' for the first year of the limit."
            );
        }

        int[] years = [.. model.PeriodsOf(quantity).Select(quantity.Clock.Year)];
        if (years.Length > 0 && (Since < years[0] || Since >= years[^1]))
        {
            throw Error(
                "since",
                $"'{Quantity}' runs from {years[0]} to {years[^1]}, so it cannot count from {Since}. "
                    + $"Give {years[0]} or a later year before the last, and take what came before off the bound."
            );
        }
    }
}
