using System.ComponentModel;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using Serilog;

namespace CouplingEngine.Core.Data;

/// <summary>A series that was read from a file, and the unit that its values are in.</summary>
internal sealed record SeriesWithUnit(string Unit, TimeSeries Values);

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

    [Description("The column of a table by year.")]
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
    public SeriesWithUnit Read(FileSource files, UnitConversions conversions)
    {
        DataFile file = DataFile.Read(files, File, NodeOf("file"));
        DataSeries found = FindSeries(file);
        string unit = Unit ?? RequireUnit(found);
        double factor = ConversionFactor(found, unit, conversions);
        string cacheKey = $"{found.Place}\0{found.Variable}\0{found.Heading}";
        TimeSeries values = files.GetOrCreate(cacheKey, () => ToTimeSeries(found));

        List<Term> terms = [new Term(factor, values)];
        foreach (ConfigNode added in Plus)
        {
            terms.Add(ReadTerm(added, sign: 1));
        }

        foreach (ConfigNode subtracted in Minus)
        {
            terms.Add(ReadTerm(subtracted, sign: -1));
        }

        return new SeriesWithUnit(unit, Sum(terms));

        Term ReadTerm(ConfigNode entry, double sign)
        {
            SeriesWithUnit series = ChoiceOfTerm(entry, found).Read(files, conversions);
            double toUnit = conversions.Factor(series.Unit, unit, entry, "this term");
            return new Term(sign * toUnit, series.Values);
        }
    }

    private DataSeries FindSeries(DataFile file)
    {
        var filter = new SeriesFilter(file);
        foreach (var (key, wanted) in SourceNode.Members)
        {
            string label = key == "column" ? "variable" : key;
            if (SeriesFilter.HasOwnKey(label))
            {
                filter.Keep(label, wanted);
            }
        }

        foreach (var (heading, wanted) in Where)
        {
            filter.Keep(HeadingText.ToKey(heading), wanted);
        }

        if (filter.Remaining.Count != 1)
        {
            throw Error("file", filter.ExplainAmbiguity());
        }

        return filter.Remaining[0];
    }

    private string RequireUnit(DataSeries found)
    {
        if (found.Unit.Length == 0)
        {
            throw Error(
                "file",
                $"{found.Place}: '{found.Variable}' has no unit. "
                    + """State it, as in "unit": "GtC/yr", "ppm" or "K"."""
            );
        }

        return found.Unit;
    }

    /// <summary>Where the file's unit is missing or unknown, the config's unit says what the values mean.</summary>
    private double ConversionFactor(DataSeries found, string unit, UnitConversions conversions)
    {
        if (HeadingText.IsKnownUnit(found.Unit))
        {
            return conversions.Factor(found.Unit, unit, NodeOf("unit"), $"'{found.Variable}' ({found.Place})");
        }

        if (Unit is null)
        {
            throw Error(
                "file",
                $"{found.Place}: '{found.Variable}' is in '{found.Unit}', which is no unit that couple knows. "
                    + """State what it means, as in "unit": "Mt CO2/yr"."""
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

    private TimeSeries ToTimeSeries(DataSeries found)
    {
        if (found.Fault is not null)
        {
            throw Error("file", found.Fault);
        }

        if (!found.Values.All(double.IsFinite))
        {
            throw Error(
                "file",
                $"{found.Place}: '{found.Variable}' has an infinite value. Correct it, or leave the cell empty."
            );
        }

        if (found.Years.Count == 0)
        {
            return TimeSeries.Constant(found.Values[0]);
        }

        var points = found.Years.Zip(found.Values, KeyValuePair.Create);
        var series = new TimeSeries(points.OrderBy(point => point.Key));
        LogMissingYears(found, series);
        return series;
    }

    private static void LogMissingYears(DataSeries found, TimeSeries series)
    {
        int first = series.Years[0];
        int last = series.Years[^1];
        int missing = last - first + 1 - series.Years.Count;
        if (missing > 0)
        {
            Log.Information(
                "{Place}: '{Variable}' has no value in {Missing} of the years from {First} to {Last}; "
                    + "they are interpolated",
                found.Place,
                found.Variable,
                missing,
                first,
                last
            );
        }
    }

    /// <summary>An entry of <c>plus</c> or <c>minus</c> inherits the keys that it does not state.</summary>
    private SeriesChoice ChoiceOfTerm(ConfigNode entry, DataSeries firstTerm)
    {
        ConfigNode inherited = SourceNode.Without("plus", "minus", "variable", "column");
        if (HeadingText.IsKnownUnit(firstTerm.Unit))
        {
            // The stated unit is then one to convert to, and says nothing of what the file's values mean.
            inherited = inherited.Without("unit");
        }

        ConfigNode differences = entry.IsText ? ConfigNode.Empty(entry.Origin).With("variable", entry) : entry;
        return inherited.Apply(differences.AllMembers).Bind<SeriesChoice>();
    }

    private TimeSeries Sum(List<Term> terms)
    {
        double SumIn(int year) => terms.Sum(term => term.Factor * term.Values[year]);
        bool IsCoveredByAll(int year) => terms.TrueForAll(term => term.Values.Covers(year));

        bool allAreConstant = terms.TrueForAll(term => term.Values.Years.Count == 0);
        if (allAreConstant)
        {
            // Any year will do.
            return TimeSeries.Constant(SumIn(year: 0));
        }

        IEnumerable<int> statedYears = terms.SelectMany(term => term.Values.Years).Distinct();
        int[] commonYears = [.. statedYears.Where(IsCoveredByAll).Order()];
        if (commonYears.Length == 0)
        {
            throw SourceNode.Error(
                "the series to add and subtract have no year in common. Choose series that overlap."
            );
        }

        return new TimeSeries(commonYears.Select(year => KeyValuePair.Create(year, SumIn(year))));
    }

    /// <summary>One series of the sum. The factor holds its sign and the conversion of its unit.</summary>
    private sealed record Term(double Factor, TimeSeries Values);
}
