using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Simulate;

/// <summary>The charts of one run of a model: the paths in which climate policy is usually shown, and maps.</summary>
internal static class PathCharts
{
    /// <summary>A model with few of the usual quantities gets charts of its others, up to this number.</summary>
    private const int FewestCharts = 4;

    private static readonly (string Variable, string Title)[] Usual =
    [
        (SharedQuantities.Temperature, "Warming"),
        (SharedQuantities.TotalEmissions, "Emissions"),
        (SharedQuantities.Concentration, "CO₂ concentration"),
        ("concentration_co2", "CO₂ concentration"),
        (SharedQuantities.AtmosphericCarbon, "Carbon in the atmosphere"),
        (SharedQuantities.Forcing, "Radiative forcing"),
        (SharedQuantities.SocialCost, "Social cost of carbon"),
        (SharedQuantities.RegionalSocialCost, "Social cost of carbon"),
        (SharedQuantities.CarbonPrice, "Carbon price"),
        (SharedQuantities.LossShare, "Share of output lost"),
    ];

    /// <summary>
    /// Adds maps, and then charts of the limited quantities, the usual quantities and the controls: first the world's,
    /// and then those by label.
    /// </summary>
    public static StudyResult WithPathCharts(this StudyResult result, Model model, params IReadOnlyList<Limit> limits)
    {
        var names = new ResultNames(model, result.Rows);
        var rowsWithYears = result.Rows.Where(row => row.Year is not null && names[row.Variable].Label is null);
        ILookup<string, ResultRow> series = rowsWithYears.ToLookup(row => row.Variable);
        var limitsOnLevels = limits.Where(limit => !limit.IsChange && limit.Year is not null);
        ILookup<string, Limit> limitsByVariable = limitsOnLevels.ToLookup(limit => model.LabelOf(limit.Quantity));

        result.Charts.AddRange(Maps(result, model));
        string[] available = [.. series.Select(rows => rows.Key)];
        IEnumerable<string> limited = limitsByVariable.Select(group => group.Key);
        string[] controls = [.. model.Quantities.Where(quantity => quantity.Port is Control).Select(model.LabelOf)];
        foreach (string variable in ChooseVariables(available, limited, controls))
        {
            Chart chart = Chart.Of(series[variable], variable, TitleOf(variable))!;
            chart.Traces.AddRange(limitsByVariable[variable].GroupBy(limit => limit.Sign).Select(LimitTrace));
            result.Charts.Add(chart);
        }

        if (names.Dimensions.Count > 0)
        {
            var indexed = new IndexedCharts(model, names, result.Rows);
            result.Charts.AddRange(indexed.Paths(preferred: limited.Concat(controls), FewestCharts));
            result.Charts.AddRange(indexed.Gains());
        }

        return result;
    }

    public static string TitleOf(string variable) =>
        Array.Find(Usual, usual => usual.Variable == variable).Title ?? Chart.TitleOf(variable);

    private static IEnumerable<string> ChooseVariables(
        string[] available,
        IEnumerable<string> limited,
        string[] controls
    )
    {
        var usual = Usual.SelectMany(entry => available.Where(label => IsLabelOf(entry.Variable, label)));
        string[] preferred = [.. limited.Concat(usual).Concat(controls).Distinct().Where(available.Contains)];
        return preferred.Union(available).Take(Math.Max(preferred.Length, FewestCharts));
    }

    /// <summary>A quantity that several modules give has its module's name in front.</summary>
    public static bool IsLabelOf(string quantity, string label) =>
        label == quantity || label.EndsWith("." + quantity, StringComparison.Ordinal);

    /// <summary>
    /// The upper or the lower limits of one quantity: a line if they leave out no period, and else points.
    /// </summary>
    private static Trace LimitTrace(IGrouping<int, Limit> limitsOfSign)
    {
        List<Limit> limits = [.. limitsOfSign.OrderBy(limit => limit.Period)];
        bool isUnbroken = limits.Count > 1 && limits[^1].Period - limits[0].Period < limits.Count;
        string name = limitsOfSign.Key > 0 ? "limit" : "floor";
        double[] years = [.. limits.Select(limit => (double)limit.Year!)];
        double[] bounds = [.. limits.Select(limit => limit.Bound)];
        return new Trace(isUnbroken ? Mark.Line : Mark.Points, name, years, bounds) { IsReference = true };
    }

    /// <summary>The first field and those that a module reads, each in its last year.</summary>
    private static IEnumerable<Chart> Maps(StudyResult result, Model model)
    {
        foreach (FieldRow field in result.Fields.GroupBy(row => row.Variable).Select(years => years.Last()))
        {
            Component[] readers = [.. ReadersOf(field, model)];
            if (readers.Length > 0 || field.Variable == result.Fields[0].Variable)
            {
                yield return Map(field, [.. ThresholdsOf(readers, field.Unit, model).Distinct()]);
            }
        }
    }

    private static IEnumerable<Component> ReadersOf(FieldRow field, Model model) =>
        from connection in model.Connections
        where connection.Source is not null && model.LabelOf(connection.Source) == field.Variable
        select connection.Reader;

    private static IEnumerable<double> ThresholdsOf(Component[] readers, string unit, Model model) =>
        from reader in readers
        from parameter in ParameterRef.All(model)
        where parameter.Path == $"{reader.Name}.threshold" && parameter.Declaration.Unit == unit
        select parameter.Value;

    private static Chart Map(FieldRow field, double[] thresholds)
    {
        Chart map = Chart.Map($"{Chart.TitleOf(field.Variable)} in {field.Year}", field, thresholds);
        string caption = $"The heavy line is the threshold of {string.Join(" and ", thresholds)} {field.Unit}.";
        return map with { Caption = thresholds.Length == 0 ? null : caption };
    }
}
