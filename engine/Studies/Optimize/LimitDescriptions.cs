namespace CouplingEngine.Studies.Optimize;

/// <summary>Limits in plain words, in the units in which the config states them.</summary>
internal static class LimitDescriptions
{
    /// <summary>What a limit bounds, as "cumulative_carbon since 2020".</summary>
    public static string Subject(Limit limit)
    {
        if (limit.IsChange)
        {
            return $"the change of {limit.Quantity.Name}";
        }

        return limit.Since is null ? limit.Quantity.Name : $"{limit.Quantity.Name} since {limit.Since}";
    }

    public static string Side(Limit limit) => limit.Sign > 0 ? "at or below" : "at or above";

    /// <summary>As " in 2100"; empty for a scalar.</summary>
    public static string When(Limit limit) => limit.Year is null ? "" : $" in {limit.Year}";

    /// <summary>A value of the limited quantity, in the limit's unit.</summary>
    public static string Amount(Limit limit, double value, int digits = 6) =>
        Amount(value / limit.UnitFactor, limit.StatedUnit, digits);

    public static string Amount(double value, string unit, int digits = 6) =>
        Rounded(value, digits) + (unit == "1" ? "" : $" {unit}");

    public static string Percent(double share, int digits = 3) => $"{Rounded(100 * share, digits)}%";

    /// <summary>To some significant digits, without an exponent unless the number is tiny or huge.</summary>
    public static string Rounded(double value, int digits = 3) => $"{double.Parse(value.ToString($"G{digits}")):G15}";

    /// <summary>What some limits ask, as "temperature at or below 3 degC above pre-industrial through 2100".</summary>
    public static string Demands(Model model, IEnumerable<Limit> limits) =>
        string.Join(
            " and ",
            limits
                .GroupBy(limit => (limit.Entry, limit.Quantity, limit.Sign, limit.IsChange))
                .Select(alike => Demand(model, [.. alike]))
        );

    /// <summary>The share of the globe that a module counts, as "the share of the globe that warms by 2.5 °C or more above 1995".</summary>
    public static string WarmedShare(Model model, WarmedArea warmed) =>
        WarmedShare(model, warmed, warmed.Threshold.Value);

    /// <summary>The area that a limit bounds; null if it bounds none, or one at another threshold than its module's.</summary>
    public static WarmedArea? AreaBoundBy(Model model, Limit limit) =>
        WarmedArea.Beside(model, limit.Quantity) is { } warmed && (warmed.CapsArea(limit) || warmed.IsStatedBy(limit))
            ? warmed
            : null;

    /// <summary>For a warming, what it is measured from, as " above 1995". Empty for any other quantity.</summary>
    public static string Baseline(Model model, Quantity quantity)
    {
        if (quantity.Port is null || !IsTemperature(quantity))
        {
            return "";
        }

        // An impact has the baseline of the warming that it reads.
        HashSet<Quantity> seen = [quantity];
        Queue<Quantity> open = new(seen);
        while (open.TryDequeue(out Quantity? warming))
        {
            if (warming.Port?.BaselineYear is { } year)
            {
                return $" above {year}";
            }

            ParameterRef? shift = ParameterRef
                .All(model)
                .FirstOrDefault(other => other.Path == $"{warming.Owner?.Name}.baseline_temperature");
            if (shift is { Value: not 0 })
            {
                return $" above a baseline of {Amount(shift.Value, shift.Declaration.Unit)}";
            }

            IEnumerable<Quantity> read = model
                .Connections.Where(link => link.Reader == warming.Owner)
                .Select(link => link.Source)
                .OfType<Quantity>();
            foreach (Quantity source in read.Where(IsTemperature).Where(seen.Add))
            {
                open.Enqueue(source);
            }
        }

        return " above pre-industrial";
    }

    private static bool IsTemperature(Quantity quantity) => quantity.Unit is "K" or "degC" or "°C";

    /// <param name="alike">The limits of one bound of one entry, by period.</param>
    private static string Demand(Model model, Limit[] alike)
    {
        Limit first = alike[0];
        string side = Side(first);
        string baseline = first.IsOnLevel ? Baseline(model, first.Quantity) : "";
        if (alike.Any(limit => limit.Bound != first.Bound))
        {
            return $"{Subject(first)}{baseline} {side} its yearly bounds{Years(alike)}";
        }

        WarmedArea? warmed = WarmedArea.Beside(model, first.Quantity);
        if (warmed is not null && warmed.CapsArea(first))
        {
            return $"{WarmedShare(model, warmed)} {side} {Percent(first.Bound)}{Years(alike)}";
        }

        if (warmed is not null && warmed.CapsQuantile(first))
        {
            return $"{WarmedShare(model, warmed, first.Bound)} {side} {Percent(warmed.Share.Value)}{Years(alike)}";
        }

        return $"{Subject(first)} {side} {Amount(first, first.Bound)}{baseline}{Years(alike)}";
    }

    private static string WarmedShare(Model model, WarmedArea warmed, double threshold)
    {
        string? weights = warmed.Area.Owner!.Choice.Values["weights"]?.Text;
        string share = weights is null or "none" ? "share" : "weighted share";
        return $"the {share} of the globe that warms by {threshold:G6} °C or more{Baseline(model, warmed.Quantile)}";
    }

    private static string Years(Limit[] alike)
    {
        int[] years = [.. alike.Select(limit => limit.Year).OfType<int>().Order()];
        if (years.Length <= 1)
        {
            return years.Length == 0 ? "" : $" in {years[0]}";
        }

        bool isUnbroken = years[^1] - years[0] == (years.Length - 1) * alike[0].Quantity.Clock.Step;
        if (!isUnbroken)
        {
            return $" in {string.Join(", ", years[..^1])} and {years[^1]}";
        }

        return alike.Min(limit => limit.Period) > 1 && alike[0].Since is null
            ? $" from {years[0]} to {years[^1]}"
            : $" through {years[^1]}";
    }
}
