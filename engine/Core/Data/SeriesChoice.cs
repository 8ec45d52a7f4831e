using System.ComponentModel;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using Serilog;

namespace CouplingEngine.Core.Data;

/// <summary>The keys that choose one series of a data file, or a sum of several.</summary>
internal sealed class SeriesChoice : ConfigSection
{
    [Description("a CSV, text or xlsx file, relative to this config.")]
    public required string File { get; init; }

    [Description("An entry of the config's 'sources', whose keys count as if they stood here.")]
    public string? Source { get; init; }

    [Description("The sheet of a workbook.")]
    public string? Sheet { get; init; }

    [Description("The model of an IAMC table.")]
    public string? Model { get; init; }

    [Description("The scenario of an IAMC table.")]
    public string? Scenario { get; init; }

    [Description("The region of an IAMC table.")]
    public string? Region { get; init; }

    [Description("The case of a results.csv.")]
    public string? Case { get; init; }

    [Description("The variable of an IAMC table or a results.csv.")]
    public string? Variable { get; init; }

    [Description("The column of a plain table.")]
    public string? Column { get; init; }

    [Description("""Values of any other columns of labels, as in { "subannual": "summer" }.""")]
    public Dictionary<string, ConfigNode> Where { get; init; } = [];

    [Description("The unit of the values if the file states none; otherwise the unit to convert them to.")]
    public string? Unit { get; init; }

    [Description("Series to add: each a variable, or the keys in which it differs.")]
    public ConfigNode[] Plus { get; init; } = [];

    [Description("Series to subtract: each a variable, or the keys in which it differs.")]
    public ConfigNode[] Minus { get; init; } = [];

    /// <summary>The series, over the years that all its terms cover.</summary>
    public (string Unit, TimeSeries Values) Read(FileSource files, UnitConversions conversions)
    {
        DataSeries found = Find(DataFile.Read(files, File, NodeOf("file")));
        string unit = Unit
            ?? (
                found.Unit.Length > 0
                    ? found.Unit
                    : throw Error(
                        "file",
                        $"{found.Place}: '{found.Variable}' has no unit. State it, as in \"unit\": \"GtC/yr\", \"ppm\" or \"K\"."
                    )
            );
        double factor = Factor(found, unit, conversions);
        List<(double Factor, TimeSeries Values)> terms =
        [
            (factor, files.Once($"{found.Place}\0{found.Variable}\0{found.Heading}", () => ValuesOf(found))),
        ];
        foreach (var (sign, term) in Plus.Select(term => (1.0, term)).Concat(Minus.Select(term => (-1.0, term))))
        {
            ConfigNode differences = term.IsText ? ConfigNode.Empty(term.Origin).With("variable", term) : term;
            ConfigNode shared = NodeOf("")
                .Without([
                    "plus",
                    "minus",
                    "variable",
                    "column",
                    .. Header.ParseUnit(found.Unit) is not null ? ["unit"] : Array.Empty<string>(),
                ]);
            var (termUnit, values) = shared.Apply(differences.AllMembers).Bind<SeriesChoice>().Read(files, conversions);
            terms.Add((sign * conversions.Factor(termUnit, unit, term, "this term"), values));
        }

        int[] years =
        [
            .. terms
                .SelectMany(term => term.Values.Years)
                .Distinct()
                .Where(year => terms.TrueForAll(term => term.Values.Covers(year)))
                .Order(),
        ];
        double Sum(int year) => terms.Sum(term => term.Factor * term.Values[year]);
        return years.Length > 0 ? (unit, new TimeSeries(years.Select(year => KeyValuePair.Create(year, Sum(year)))))
            : terms.TrueForAll(term => term.Values.Years.Count == 0) ? (unit, TimeSeries.Constant(Sum(0)))
            : throw Error("", "the series to add and subtract have no year in common. Choose series that overlap.");
    }

    private double Factor(DataSeries found, string unit, UnitConversions conversions)
    {
        if (Header.ParseUnit(found.Unit) is not null)
        {
            return conversions.Factor(found.Unit, unit, NodeOf("unit"), $"'{found.Variable}' ({found.Place})");
        }

        if (Unit is null)
        {
            throw Error(
                "file",
                $"{found.Place}: '{found.Variable}' is in '{found.Unit}', which is no unit that couple knows. State what it means, as in \"unit\": \"Mt CO2/yr\"."
            );
        }

        if (found.Unit.Length > 0)
        {
            Log.Information(
                "{Place}: the unit '{Stated}' is taken to mean {Unit}, as the config says",
                found.Place,
                found.Unit,
                unit
            );
        }

        return 1;
    }

    private TimeSeries ValuesOf(DataSeries found)
    {
        if (found.Fault is not null || !found.Values.All(double.IsFinite))
        {
            throw Error(
                "file",
                found.Fault
                    ?? $"{found.Place}: '{found.Variable}' has an infinite value. Correct it, or leave the cell empty."
            );
        }

        if (found.Years.Count == 0)
        {
            return TimeSeries.Constant(found.Values[0]);
        }

        var series = new TimeSeries(found.Years.Zip(found.Values, KeyValuePair.Create).OrderBy(point => point.Key));
        int first = series.Years[0],
            last = series.Years[^1],
            missing = last - first + 1 - series.Years.Count;
        if (missing > 0)
        {
            Log.Information(
                "{Place}: '{Variable}' has no value in {Missing} of the years from {First} to {Last}; they are interpolated",
                found.Place,
                found.Variable,
                missing,
                first,
                last
            );
        }

        return series;
    }

    private DataSeries Find(DataFile file)
    {
        IReadOnlyList<DataSeries> left = file.Series;
        IEnumerable<(string Label, ConfigNode Wanted)> filters =
        [
            .. NodeOf("")
                .Members.Where(member =>
                    member.Key is "sheet" or "model" or "scenario" or "region" or "case" or "variable" or "column"
                )
                .Select(member => (member.Key == "column" ? "variable" : member.Key, member.Value)),
            .. Where.Select(member => (Header.KeyOf(member.Key), member.Value)),
        ];
        foreach (var (label, wanted) in filters)
        {
            string text = wanted.IsText ? wanted.Text : wanted.ToString(),
                key = Loosely(text)!;
            List<DataSeries> exact = [.. left.Where(series => series.Label(label) == text)];
            List<DataSeries> matches =
                exact.Count > 0
                    ? exact
                    :
                    [
                        .. left.Where(series =>
                            Loosely(series.Label(label)) == key
                            || (label == "variable" && Loosely(series.Heading) == key)
                        ),
                    ];
            string[] offered =
                matches.Count > 0 ? [] : [.. left.Select(series => series.Label(label)).OfType<string>()];
            left =
                matches.Count > 0
                    ? matches
                    : throw wanted.Error(
                        string.Join(
                            ' ',
                            [
                                offered.Length == 0
                                    ? $"{file.Path} has no column '{label}'. Remove this key."
                                    : $"{file.Path} has no {label} '{text}'{(left == file.Series ? "" : " among the series that the keys before it leave")}. {Suggestion.For(text, offered)}",
                                .. file.Faults,
                            ]
                        )
                    );
        }

        return left.Count == 1
            ? left[0]
            : throw Error(
                "file",
                $"{left.Count} series match, such as those at {left[0].Place} and {left[1].Place.Replace(file.Path + ", ", "")}. {Choices(left)}"
            );
    }

    /// <summary>The keys that would tell some series apart, with their values.</summary>
    private static string Choices(IReadOnlyList<DataSeries> matches)
    {
        const int MostListed = 12;
        string[] choices =
        [
            .. from label in matches[0].Labels.Select(label => label.Key).Append("variable").Append("unit")
            let values = matches.Select(series => series.Label(label)).Distinct().ToList()
            where values.Count > 1 && (label != "unit" || matches.All(series => series.Variable == matches[0].Variable))
            let key = label == "variable"
            && matches[0].Heading is not null
            && Header.KeyOf(matches[0].Heading!) != "value"
                ? "column"
            : label is "sheet" or "model" or "scenario" or "region" or "case" or "variable" ? label
            : $"where.{label}"
            select $"'{key}' ({string.Join(", ", values.Take(MostListed))}{(values.Count > MostListed ? $" and {values.Count - MostListed} more" : "")})",
        ];
        return choices.Length > 0
            ? $"Choose by {string.Join(" or ", choices)}."
            : "Nothing tells them apart. Rename one in the file.";
    }

    private static string? Loosely(string? label) =>
        label is null ? null : Header.KeyOf(label).Replace("_|", "|").Replace("|_", "|");
}
