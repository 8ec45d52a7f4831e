using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data.Tables;

namespace CouplingEngine.Core.Data;

/// <summary>
/// Finds the series of each label in a file. The labels stand in a column, or else they head the columns of a table by
/// year. A table without years has a row for each label.
/// </summary>
/// <param name="isTable">Whether the config says that the file has no years.</param>
internal sealed class LabelFinder(FileSource files, SeriesChoice choice, bool isTable)
{
    private readonly string _column = Headings.ToKey(choice.LabelColumn ?? choice.By!);

    /// <summary>At least one, in the order of the file.</summary>
    public OrderedDictionary<string, DataSeries> Find()
    {
        DataFile? byYear = isTable ? null : ReadByYear();
        DataFile file = byYear ?? ReadTable();
        SeriesFilter filter = choice.Filter(file);
        string column = ChooseColumn(filter, hasYears: byYear is not null);

        // The world's rows in a results.csv have no label.
        var labeled = filter.Remaining.Where(series => series.Label(column) is not (null or ""));
        OrderedDictionary<string, DataSeries> byLabel = [];
        foreach (IGrouping<string, DataSeries> ofLabel in labeled.GroupBy(series => series.Label(column)!))
        {
            CheckIsOneSeries(ofLabel, column, hasYears: byYear is not null);
            byLabel.Add(ofLabel.Key, ofLabel.First());
            if (column == Headings.Variable)
            {
                ofLabel.First().ForgetUnitInName();
            }
        }

        CheckSpelling(byLabel);
        if (byLabel.Keys.All(label => int.TryParse(label, out _)))
        {
            throw choice.Error(
                ValuesByLabel.ByKey,
                $"{filter.Remaining[0].Place}: the column '{column}' holds no name of a {choice.By}. "
                    + "Choose a column of names under \"label_column\", or remove \"by\" to read a single series."
            );
        }

        return byLabel;
    }

    /// <summary>Null for a file without years, of which the config names a column.</summary>
    private DataFile? ReadByYear()
    {
        // Stated, since a column that begins with NA, for Namibia, would pass for one of missing numbers.
        Origin origin = choice.Keys.Origin;
        var labels = ConfigNode.Of(choice.Labels.Append(_column).Select(label => ConfigNode.Of(label, origin)), origin);
        ReadingKeys keys = Only<ReadingKeys>().With("labels", labels).Bind<ReadingKeys>();
        byte[] Bytes() => files.Read(choice.File, DataLimits.FileBytes, choice.NodeOf("file"));

        DataFile file = files.GetOrCreate($"{choice.File}\0{keys.CacheKey}\0by label", () =>
            DataFile.ParseAllowingEmpty(Bytes(), choice.File, keys)
        );
        if (file.Series.Count > 0)
        {
            file.CheckHasLabels(choice);
            return file;
        }

        if (file.Faults.Count > 0)
        {
            throw choice.Error("file", $"{file.Faults[0]} If the table has no years, add \"as\": \"table\".");
        }

        return null;
    }

    private DataFile ReadTable()
    {
        if (choice.Column is null)
        {
            throw choice.Error(
                "file",
                $"no years are found in {choice.File}. If it has a row for each {choice.By}, name the \"column\" to "
                    + "read. If it has years, state \"header_row\", and \"years\": \"down\" or \"across\"."
            );
        }

        ConfigNode shape = ConfigNode.Of(Binder.KeyOf(nameof(DataShape.Table)), choice.Keys.Origin);
        TableChoice table = Only<TableChoice>().With("as", shape).Bind<TableChoice>();
        return files.GetOrCreate($"{table.File}\0{table.Sheet}\0{table.CacheKey}\0cells", () =>
            DataFile.Of(table.File, table.FindTable(files).ReadCells())
        );
    }

    /// <summary>Those keys of the choice that another class of keys has too.</summary>
    private ConfigNode Only<TKeys>() => choice.Keys.Without([.. choice.Keys.Keys.Except(Binder.KeysOf<TKeys>())]);

    private string ChooseColumn(SeriesFilter filter, bool hasYears)
    {
        if (filter.Remaining.Any(series => series.Label(_column) is not null))
        {
            return _column;
        }

        string[] columns = [.. filter.Remaining[0].Labels.Select(label => label.Key)];
        if (choice.LabelColumn is not null)
        {
            string remedy = columns.Length > 0 ? Suggestion.For(_column, columns) : "Remove this key.";
            throw choice.Error("label_column", $"{choice.File} has no column of labels '{_column}'. {remedy}");
        }

        if (!hasYears)
        {
            return columns[0];
        }

        if (filter.Remaining.Count > 1 && filter.ColumnsThatTellApart() is [string other, ..])
        {
            throw choice.Error(
                ValuesByLabel.ByKey,
                $"{choice.File} has no column '{_column}'. Name the one that holds each {choice.By}, "
                    + $"as in \"label_column\": \"{other}\"."
            );
        }

        return Headings.Variable;
    }

    /// <summary>A row that has "eu" or "EU." for EU would leave a gap in its path, to be interpolated.</summary>
    private void CheckSpelling(OrderedDictionary<string, DataSeries> byLabel)
    {
        static string LettersOf(string label) => string.Concat(label.Where(char.IsLetterOrDigit)).ToLowerInvariant();

        foreach (string[] alike in byLabel.Keys.GroupBy(LettersOf).Select(labels => labels.ToArray()))
        {
            if (alike is [string first, string second, ..] && !byLabel[first].SharesYearWith(byLabel[second]))
            {
                throw choice.Error(
                    "file",
                    $"{byLabel[second].Place}: '{second}' and '{first}' seem to be one {choice.By}. Spell them alike."
                );
            }
        }
    }

    private void CheckIsOneSeries(IGrouping<string, DataSeries> ofLabel, string column, bool hasYears)
    {
        if (ofLabel.Count() == 1)
        {
            return;
        }

        var rivals = new SeriesFilter(DataFile.Of(choice.File, ofLabel));
        string problem = hasYears
            ? rivals.ExplainAmbiguity()
            : $"there are several rows, as at {rivals.Remaining[1].Place}. Keep one, or choose by \"where\".";
        string otherColumn = column == _column ? "" : " If a column holds the labels, name it under \"label_column\".";
        throw choice.Error("file", $"for the {choice.By} '{ofLabel.Key}', {problem}{otherColumn}");
    }
}
