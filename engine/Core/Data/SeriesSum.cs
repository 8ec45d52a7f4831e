using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;
using Serilog;

namespace CouplingEngine.Core.Data;

/// <summary>Reads the series that a <see cref="SeriesChoice"/> names, and adds them up in one unit.</summary>
/// <param name="find">Gives the series of a choice, without the terms of its sum.</param>
internal sealed class SeriesSum(
    FileSource files,
    UnitConversions conversions,
    WarningLog warnings,
    Func<SeriesChoice, DataSeries> find,
    ILogger log
)
{
    /// <summary>The numbers of one series as they stand, where neither the file nor the config has a unit.</summary>
    public TimeSeries ReadBare(SeriesChoice choice)
    {
        DataSeries found = find(choice);
        Measured measured = Measure(choice, found);
        Warn(found.Doubt, measured.Doubt);
        if (found.Block.UnitsMentioned.FirstOrDefault() is { } mention)
        {
            Warn(
                $"{found.Place}: the file speaks of {mention}, but its values are not converted. State their \"unit\"."
            );
        }

        return measured.Values;
    }

    /// <param name="unitOfSum">For a term of a sum, the unit to use if the term states none.</param>
    public SeriesWithUnit Read(SeriesChoice choice, string? unitOfSum = null)
    {
        DataSeries found = find(choice);
        string fileUnit = choice.FileUnit ?? found.Unit;
        string unit = ChooseUnit(choice, found, unitOfSum);
        var unitOfFile = new UnitOfFile(found, fileUnit, isStated: choice.FileUnit is not null, conversions, log);
        FileFactor conversion = unitOfFile.ConvertTo(unit, choice.NodeOf("unit"));
        Measured measured = Measure(choice, found);
        Warn(found.Doubt, measured.Doubt, conversion.Doubt);

        List<Term> terms =
        [
            new Term(conversion.Factor, measured.Values),
            .. choice.Plus.Select(entry => ReadTerm(entry, sign: 1)),
            .. choice.Minus.Select(entry => ReadTerm(entry, sign: -1)),
        ];
        return new SeriesWithUnit(unit, Sum(terms, choice));

        Term ReadTerm(ConfigNode entry, double sign)
        {
            bool unitSaysWhatValuesMean = !HeadingText.IsKnownUnit(fileUnit) || found.IsUnitGuessed;
            SeriesWithUnit series = Read(choice.ForTerm(entry, inheritsUnit: unitSaysWhatValuesMean), unit);
            double toUnit = conversions.Factor(series.Unit, unit, entry, "this term");
            return new Term(sign * toUnit, series.Values);
        }
    }

    private static string ChooseUnit(SeriesChoice choice, DataSeries found, string? unitOfSum)
    {
        if (choice.FileUnit is not null)
        {
            _ = UnitConversions.Parse(choice.FileUnit, choice.NodeOf("file_unit"));
        }

        string fileUnit = choice.FileUnit ?? found.Unit;
        if (choice.Unit is not null || HeadingText.IsKnownUnit(fileUnit))
        {
            return choice.Unit ?? unitOfSum ?? fileUnit;
        }

        string fault =
            fileUnit.Length == 0
                ? """has no unit. State it, as in "unit": "GtC/yr", "ppm" or "K"."""
                : $"is in '{fileUnit}', which is no unit that couple knows. "
                    + """State what it means, as in "unit": "Mt CO2/yr".""";
        throw choice.Error("file", $"{found.Place}: '{found.Variable}' {fault}");
    }

    /// <summary>Once for each series, however many cases use it.</summary>
    private Measured Measure(SeriesChoice choice, DataSeries found)
    {
        string labels = string.Join('\0', found.Labels);
        string missing = choice.Missing is null ? "guessed" : string.Join(',', choice.Missing);
        string cacheKey = $"{found.Place}\0{found.FullName}\0{labels}\0{choice.CacheKey}\0{missing}";
        return files.GetOrCreate(cacheKey, () => ToTimeSeries(choice, found));
    }

    private Measured ToTimeSeries(SeriesChoice choice, DataSeries found)
    {
        if (found.Fault is not null)
        {
            throw choice.Error("file", found.Fault);
        }

        string subject = $"{found.Place}: '{found.Variable}'";
        if (!found.Values.All(double.IsFinite))
        {
            throw choice.Error("file", $"{subject} has an infinite value. Correct it, or leave the cell empty.");
        }

        if (found.Years.Count == 0)
        {
            return new Measured(TimeSeries.Constant(found.Values[0]), Doubt: null);
        }

        MeasuredValues values = MissingCodes.Remove(found, choice.Missing);
        if (values.ByYear.Length == 0)
        {
            throw choice.Error("missing", $"{subject} has nothing but missing values. {values.Doubt}");
        }

        var series = new TimeSeries(values.ByYear.OrderBy(point => point.Key));
        LogMissingYears(found, series);
        return new Measured(series, values.Doubt);
    }

    private void LogMissingYears(DataSeries found, TimeSeries series)
    {
        int first = series.Years[0];
        int last = series.Years[^1];
        int missing = last - first + 1 - series.Years.Count;
        if (missing > 0)
        {
            log.Information(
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

    private static TimeSeries Sum(List<Term> terms, SeriesChoice choice)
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
            throw choice.Error(
                choice.Plus.Length > 0 ? "plus" : "minus",
                "the series to add and subtract have no year in common. Choose series that overlap."
            );
        }

        return new TimeSeries(commonYears.Select(year => KeyValuePair.Create(year, SumIn(year))));
    }

    private void Warn(params string?[] doubts)
    {
        foreach (string doubt in doubts.OfType<string>())
        {
            warnings.Add(new RunWarning($"data: {doubt}", doubt));
        }
    }

    /// <param name="Doubt">What was guessed about missing values; null if nothing was.</param>
    private sealed record Measured(TimeSeries Values, string? Doubt);

    /// <summary>One series of the sum. The factor holds its sign and the conversion of its unit.</summary>
    private sealed record Term(double Factor, TimeSeries Values);
}
