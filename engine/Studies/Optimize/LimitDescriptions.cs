namespace CouplingEngine.Studies.Optimize;

/// <summary>Puts limits into words, in the units in which the config states them.</summary>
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

    public static string Side(Limit limit) => limit.IsUpper ? "at or below" : "at or above";

    /// <summary>A limit's year, as " in 2100"; empty for a scalar.</summary>
    public static string When(Limit limit) => limit.Year is null ? "" : $" in {limit.Year}";

    /// <summary>A value of the limited quantity, in the limit's unit.</summary>
    public static string Amount(Limit limit, double value, int digits = 6) =>
        Amount(value / limit.UnitFactor, limit.StatedUnit, digits);

    public static string Amount(double value, string unit, int digits = 6)
    {
        string number = Rounded(value, digits);
        return unit == "1" ? number : $"{number} {unit}";
    }

    public static string Percent(double share, int digits = 3) => Rounded(100 * share, digits) + "%";

    /// <summary>A number to some significant digits, without an exponent unless it is tiny or huge.</summary>
    public static string Rounded(double value, int digits = 3)
    {
        double rounded = double.Parse(value.ToString($"G{digits}"));
        return $"{rounded:G15}";
    }

    /// <summary>What some limits ask, as "temperature at or below 3 degC above pre-industrial through 2100".</summary>
    public static string Demands(Model model, IEnumerable<Limit> limits)
    {
        var byBound = limits.GroupBy(limit => (limit.Entry, limit.Quantity, limit.Sign, limit.IsChange));
        var demands = byBound.Select(ofBound => Demand(model, [.. ofBound]));
        return string.Join(" and ", demands);
    }

    /// <summary>
    /// The area that a module counts, as "share of the globe that warms by 2.5 °C or more above 1995".
    /// </summary>
    public static string WarmedShare(Model model, WarmedArea warmed) =>
        WarmedShare(model, warmed, warmed.Threshold.Value);

    /// <summary>For a warming, what it is measured from, as " above 1995". Empty for any other quantity.</summary>
    public static string Baseline(Model model, Quantity quantity)
    {
        // A formula may be any difference of temperatures.
        if (quantity.Owner is not { Formula: null } || !IsTemperature(quantity))
        {
            return "";
        }

        // An impact has the baseline of the warming that it reads, so the search goes upstream, nearest first.
        HashSet<Quantity> visited = [quantity];
        Queue<Quantity> pending = new(visited);
        while (pending.TryDequeue(out Quantity? warming))
        {
            if (StatedBaseline(model, warming) is { } baseline)
            {
                return baseline;
            }

            foreach (Quantity source in TemperaturesReadBy(model, warming.Owner))
            {
                if (visited.Add(source))
                {
                    pending.Enqueue(source);
                }
            }
        }

        return " above pre-industrial";
    }

    /// <summary>The baseline that a warming's own module states; null if it states none.</summary>
    private static string? StatedBaseline(Model model, Quantity warming)
    {
        if (warming.Port?.BaselineYear is { } year)
        {
            return $" above {year}";
        }

        string path = $"{warming.Owner?.Name}.baseline_temperature";
        ParameterRef? shift = ParameterRef.All(model).FirstOrDefault(parameter => parameter.Path == path);
        if (shift is null || shift.Value == 0)
        {
            return null;
        }

        return " above a baseline of " + Amount(shift.Value, shift.Declaration.Unit);
    }

    private static IEnumerable<Quantity> TemperaturesReadBy(Model model, Component? reader)
    {
        var inputs = model.Connections.Where(connection => connection.Reader == reader);
        return inputs.Select(connection => connection.Source).OfType<Quantity>().Where(IsTemperature);
    }

    private static bool IsTemperature(Quantity quantity) => quantity.Unit is "K" or "degC" or "°C";

    /// <param name="limits">The limits of one bound of one entry, by period.</param>
    private static string Demand(Model model, Limit[] limits) => DescribeBound(model, limits) + DescribeYears(limits);

    private static string DescribeBound(Model model, Limit[] limits)
    {
        Limit first = limits[0];
        string subject = Subject(first);
        string side = Side(first);
        string baseline = first.IsOnLevel ? Baseline(model, first.Quantity) : "";
        if (limits.Any(limit => limit.Bound != first.Bound))
        {
            return $"{subject}{baseline} {side} its yearly bounds";
        }

        WarmedArea? warmed = WarmedArea.FindBeside(model, first.Quantity);
        if (warmed is not null && warmed.IsUpperBoundOnArea(first))
        {
            string share = WarmedShare(model, warmed);
            return $"the {share} {side} {Percent(first.Bound)}";
        }

        if (warmed is not null && warmed.IsUpperBoundOnQuantile(first))
        {
            string share = WarmedShare(model, warmed, threshold: first.Bound);
            return $"the {share} {side} {Percent(warmed.Share.Value)}";
        }

        return $"{subject} {side} {Amount(first, first.Bound)}{baseline}";
    }

    private static string WarmedShare(Model model, WarmedArea warmed, double threshold)
    {
        string? weights = warmed.Area.Owner!.Choice.Values["weights"]?.Text;
        string share = weights is null or "none" ? "share" : "weighted share";
        string baseline = Baseline(model, warmed.Quantile);
        return $"{share} of the globe that warms by {threshold:G6} °C or more{baseline}";
    }

    /// <summary>When the limits of one bound hold, as " through 2100"; empty for a scalar.</summary>
    private static string DescribeYears(Limit[] limits)
    {
        int[] years = [.. limits.Select(limit => limit.Year).OfType<int>().Order()];
        if (years.Length == 0)
        {
            return "";
        }

        int firstYear = years[0];
        int lastYear = years[^1];
        if (years.Length == 1)
        {
            return $" in {firstYear}";
        }

        bool isUnbroken = lastYear - firstYear == (years.Length - 1) * limits[0].Quantity.Clock.Step;
        if (!isUnbroken)
        {
            string earlierYears = string.Join(", ", years[..^1]);
            return $" in {earlierYears} and {lastYear}";
        }

        bool beginsLate = limits.Min(limit => limit.Period) > 1 && limits[0].Since is null;
        return beginsLate ? $" from {firstYear} to {lastYear}" : $" through {lastYear}";
    }
}
