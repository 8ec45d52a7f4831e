using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Simulate;

/// <summary>The charts of one run of a model: the paths in which climate policy is usually shown, and maps.</summary>
internal static class PathCharts
{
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
        (SharedQuantities.CarbonPrice, "Carbon price"),
        (SharedQuantities.LossShare, "Share of output lost"),
    ];

    /// <summary>Adds maps, then what is limited, the usual quantities and the controls.</summary>
    public static StudyResult WithPathCharts(this StudyResult result, Model model, params IReadOnlyList<Limit> limits)
    {
        ILookup<string, ResultRow> series = result
            .Rows.Where(row => row.Year is not null)
            .ToLookup(row => row.Variable);
        ILookup<string, Limit> bounds = limits
            .Where(limit => !limit.IsChange && limit.Year is not null)
            .ToLookup(limit => model.LabelOf(limit.Quantity));
        List<string> shown =
        [
            .. bounds
                .Select(bound => bound.Key)
                .Concat(
                    Usual.SelectMany(usual =>
                        series
                            .Select(rows => rows.Key)
                            .Where(name =>
                                name == usual.Variable || name.EndsWith("." + usual.Variable, StringComparison.Ordinal)
                            )
                    )
                )
                .Concat(model.Quantities.Where(quantity => quantity.Port is Control).Select(model.LabelOf))
                .Distinct()
                .Where(series.Contains),
        ];
        result.Charts.AddRange(Maps(result, model));
        foreach (
            string variable in shown.Union(series.Select(rows => rows.Key)).Take(Math.Max(shown.Count, FewestCharts))
        )
        {
            Chart chart = Chart.Of(series[variable], variable, TitleOf(variable))!;
            chart.Traces.AddRange(bounds[variable].GroupBy(limit => limit.Sign).Select(LimitTrace));
            result.Charts.Add(chart);
        }

        return result;
    }

    public static string TitleOf(string variable) =>
        Array.Find(Usual, usual => usual.Variable == variable).Title ?? Chart.TitleOf(variable);

    private static Trace LimitTrace(IGrouping<int, Limit> side)
    {
        List<Limit> limits = [.. side.OrderBy(limit => limit.Period)];
        bool isUnbroken = limits.Count > 1 && limits[^1].Period - limits[0].Period < limits.Count;
        return new Trace(
            isUnbroken ? Mark.Line : Mark.Points,
            side.Key > 0 ? "limit" : "floor",
            [.. limits.Select(limit => (double)limit.Year!)],
            [.. limits.Select(limit => limit.Bound)]
        )
        {
            IsReference = true,
        };
    }

    /// <summary>The first field and those that a module reads, each in its last year, with a contour at its readers' <c>threshold</c>.</summary>
    private static IEnumerable<Chart> Maps(StudyResult result, Model model)
    {
        foreach (FieldRow field in result.Fields.GroupBy(row => row.Variable).Select(years => years.Last()))
        {
            List<Connection> readers =
            [
                .. model.Connections.Where(flow =>
                    flow.Source is { } source && model.LabelOf(source) == field.Variable
                ),
            ];
            double[] levels =
            [
                .. from flow in readers
                from parameter in ParameterRef.All(model)
                where parameter.Path == $"{flow.Reader.Name}.threshold" && parameter.Declaration.Unit == field.Unit
                select parameter.Value,
            ];
            if (readers.Count > 0 || field.Variable == result.Fields[0].Variable)
            {
                yield return Chart.Map(
                    $"{Chart.TitleOf(field.Variable)} in {field.Year}",
                    field,
                    [.. levels.Distinct()]
                ) with
                {
                    Caption =
                        levels.Length == 0
                            ? null
                            : $"The heavy line is the threshold of {string.Join(" and ", levels.Distinct())} {field.Unit}.",
                };
            }
        }
    }
}
