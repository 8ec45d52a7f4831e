using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;
using Serilog;
using Serilog.Core;

namespace CouplingEngine.Core.Data;

/// <summary>Reads a series for each label of a dimension, all in one unit.</summary>
/// <param name="isTable">Whether the config says that the file has no years.</param>
internal sealed class LabeledData(FileSource files, SeriesChoice choice, bool isTable)
{
    private const int MaxListed = 3;

    /// <summary>For the choice and each term of its sum, by their keys.</summary>
    private readonly Dictionary<string, OrderedDictionary<string, DataSeries>> _found = [];

    /// <param name="holdsEnds">Whether the config says that the first and last values hold.</param>
    /// <returns>The unit, which is null if neither the file nor the config has one, and the values by label.</returns>
    public (string? Unit, ConfigNode Values) Read(UnitConversions conversions, WarningLog warnings, bool holdsEnds)
    {
        OrderedDictionary<string, DataSeries> series = Find(choice);
        CheckThatAllOrNoneHaveUnit(series);
        bool isSum = choice.Plus.Length + choice.Minus.Length > 0;
        bool isBare = !isSum && (choice.Unit ?? choice.FileUnit) is null && series.GetAt(0).Value.Unit == "";

        Origin origin = choice.NodeOf("file").Origin;
        var doubts = new WarningLog();
        List<KeyValuePair<string, ConfigNode>> values = [];
        string? unit = null;
        foreach (string label in series.Keys)
        {
            // What the log says of the first label usually holds for all.
            ILogger log = values.Count == 0 && !HasRegularYears(series[label]) ? Log.Logger : Logger.None;
            var sum = new SeriesSum(files, conversions, doubts, term => SeriesOf(term, label), log);
            SeriesWithUnit? converted = isBare ? null : sum.Read(choice, unit);
            unit = converted?.Unit;
            values.Add(KeyValuePair.Create(label, ConfigNode.Of(converted?.Values ?? sum.ReadBare(choice), origin)));
        }

        PassOn(doubts.ToArray(), warnings);
        if (isBare && !holdsEnds)
        {
            WarnOfShortPaths(series, warnings);
        }

        return (unit, ConfigNode.Of(values, origin));
    }

    /// <summary>Steps that stay or widen, as in a table of every fifth year, leave no year out by accident.</summary>
    private static bool HasRegularYears(DataSeries series)
    {
        int[] years = [.. series.Years.Order()];
        int[] steps = [.. years.Zip(years.Skip(1), (earlier, later) => later - earlier)];
        return steps.SequenceEqual(steps.Order());
    }

    /// <summary>The ends of bare values hold, which would hide a cell that was left empty.</summary>
    private void WarnOfShortPaths(OrderedDictionary<string, DataSeries> series, WarningLog warnings)
    {
        int[] years = [.. series.Values.SelectMany(path => path.Years).Distinct().Order()];
        bool IsShort(DataSeries path) =>
            path.Years.Count > 0 && (path.Years.Min() > years[0] || path.Years.Max() < years[^1]);

        string[] labels = [.. series.Keys.Where(label => IsShort(series[label]))];
        if (labels.Length > 0)
        {
            string listed = MessageText.List(labels, MaxListed);
            string message =
                $"{choice.File} runs from {years[0]} to {years[^1]}, but not for {listed}, "
                + "whose nearest values hold. Fill in the years, or state \"extrapolate\": \"hold\".";
            warnings.Add(new RunWarning($"data: {message}", message));
        }
    }

    /// <summary>One cause may raise a doubt for each of 200 countries.</summary>
    private void PassOn(RunWarning[] doubts, WarningLog warnings)
    {
        foreach (RunWarning doubt in doubts.Take(MaxListed))
        {
            warnings.Add(doubt);
        }

        if (doubts.Length > MaxListed)
        {
            string more = $"{choice.File}: there are {doubts.Length - MaxListed} more such doubts about its series.";
            warnings.Add(new RunWarning($"data: {more}", more));
        }
    }

    private void CheckThatAllOrNoneHaveUnit(OrderedDictionary<string, DataSeries> series)
    {
        var with = series.FirstOrDefault(entry => entry.Value.Unit != "");
        var without = series.FirstOrDefault(entry => entry.Value.Unit == "");
        if (choice.FileUnit is null && with.Key is not null && without.Key is not null)
        {
            throw choice.Error(
                "file",
                $"{without.Value.Place}: '{without.Key}' has no unit, while '{with.Key}' is in {with.Value.Unit}. "
                    + "Give each its unit in the file, or state one for all under \"file_unit\"."
            );
        }
    }

    private DataSeries SeriesOf(SeriesChoice term, string label) =>
        Find(term).GetValueOrDefault(label)
        ?? throw term.Error(
            "variable",
            $"{term.File} lacks this term of the sum for the {choice.By} '{label}'. Add it, with zeros if it has none."
        );

    private OrderedDictionary<string, DataSeries> Find(SeriesChoice term)
    {
        string keys = term.Keys.ToString();
        if (!_found.TryGetValue(keys, out OrderedDictionary<string, DataSeries>? series))
        {
            series = new LabelFinder(files, term, isTable).Find();
            _found.Add(keys, series);
        }

        return series;
    }
}
