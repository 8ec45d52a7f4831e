namespace CouplingEngine.Studies.Optimize;

/// <summary>One entry of a study's <c>limits</c>.</summary>
internal sealed class LimitKeys : ConfigSection
{
    [Description("the quantity to limit. name[label] picks one region, and name[*] limits each.")]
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

    /// <summary>One limit for each bound and period, and for each label of an indexed quantity.</summary>
    public IEnumerable<Limit> Resolve(Model model) =>
        [.. model.RequireEach(NodeOf("quantity")).SelectMany(quantity => Resolve(model, quantity))];

    private List<Limit> Resolve(Model model, Quantity quantity)
    {
        if (quantity.Kind == QuantityKind.Field)
        {
            throw Error(
                "quantity",
                $"'{Quantity}' is a gridded field. Add an impact module that makes one number of it, and limit that."
            );
        }

        CheckSince(model, quantity);
        double factor = model.Conversions.Factor(Unit ?? quantity.Unit, quantity.Unit, NodeOf("unit"), "the limit");
        var upper = new Limit(quantity, Period: 0, Limit.Upper, Bound: 0) { Entry = this, UnitFactor = factor };
        Limit lower = upper with { Sign = Limit.Lower };
        List<Limit> limits =
        [
            .. ResolveBound(model, "max", Max, upper with { Since = Since }),
            .. ResolveBound(model, "min", Min, lower with { Since = Since }),
            .. ResolveBound(model, "max_change", MaxChange, upper with { IsChange = true }),
            .. ResolveBound(model, "min_change", MinChange, lower with { IsChange = true }),
        ];
        if (limits.Count == 0)
        {
            string after = Since is null ? "" : $" after {Since}";
            throw Error(
                "",
                "this limits nothing. "
                    + $"Give 'max' or 'min' for years{after} in which '{Quantity}' has a value ({quantity.Clock})."
            );
        }

        return limits;
    }

    /// <summary>The limits that one key states, by period.</summary>
    /// <param name="template">What they have in common: all but the period and the bound.</param>
    private IEnumerable<Limit> ResolveBound(Model model, string key, TimeSeries? bound, Limit template)
    {
        if (bound is null)
        {
            yield break;
        }

        Quantity quantity = template.Quantity;
        List<int> periodsWithValue = [.. model.PeriodsOf(quantity)];
        IEnumerable<int> periods = periodsWithValue;
        if (bound.Years.Count > 0)
        {
            periods = bound.Years.Select(year => RequirePeriod(year, key, template, periodsWithValue));
        }

        foreach (int period in periods)
        {
            int year = quantity.Clock.Year(period);
            bool isInForce = quantity.Kind == QuantityKind.Scalar || (year >= From && year <= Until);
            bool isCounted = template.Since is null || year > template.Since;
            bool isDefined = !template.IsChange || periodsWithValue.Contains(period - 1);
            if (isInForce && isCounted && isDefined)
            {
                yield return template with
                {
                    Period = period,
                    Bound = template.UnitFactor * bound[year],
                };
            }
        }
    }

    /// <summary>The period of a year that a bound names.</summary>
    private int RequirePeriod(int year, string key, Limit template, List<int> periodsWithValue)
    {
        if (template.Quantity.Kind == QuantityKind.Scalar)
        {
            throw Error(key, $"'{Quantity}' is one number for the whole run. Give one bound, without years.");
        }

        Clock clock = template.Quantity.Clock;
        int? period = clock.PeriodOf(year);
        if (period is null || !periodsWithValue.Contains(period.Value))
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

        return period.Value;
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
                "this applies to 'max' and 'min' alone. "
                    + "Give one of them, or use 'from' for the first year of the limit."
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
