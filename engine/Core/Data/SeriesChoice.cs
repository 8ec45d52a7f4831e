using System.ComponentModel;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data.Tables;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;
using Serilog;

namespace CouplingEngine.Core.Data;

/// <summary>A series that was read from a file, and the unit that its values are in.</summary>
internal sealed record SeriesWithUnit(string Unit, TimeSeries Values);

/// <summary>The keys that choose one series of a data file, or a sum of several.</summary>
internal sealed class SeriesChoice : ReadingKeys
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

    [Description("A dimension such as 'region', to read a series for each of its labels.")]
    public string? By { get; init; }

    [Description("The column that holds those labels, if it is not named for the dimension.")]
    public string? LabelColumn { get; init; }

    [Description("The unit of the values if the file states none; otherwise the unit to convert them to.")]
    public string? Unit { get; init; }

    [Description("What the file's values are in, where the unit that the file states is not meant.")]
    public string? FileUnit { get; init; }

    [Description("Series to add: each a variable, or the keys in which it differs.")]
    public ConfigNode[] Plus { get; init; } = [];

    [Description("Series to subtract: each a variable, or the keys in which it differs.")]
    public ConfigNode[] Minus { get; init; } = [];

    /// <summary>The series, over the years that all its terms cover.</summary>
    /// <param name="warnings">Is given the reasons why the file may have been misread.</param>
    public SeriesWithUnit Read(FileSource files, UnitConversions conversions, WarningLog warnings) =>
        new SeriesSum(files, conversions, warnings, choice => choice.FindSeries(files), Log.Logger).Read(this);

    /// <summary>The keys as they were written.</summary>
    internal ConfigNode Keys => SourceNode;

    /// <summary>An entry of <c>plus</c> or <c>minus</c> inherits the keys that it does not state.</summary>
    /// <param name="inheritsUnit">False where the unit is one to convert to, and does not say what values mean.</param>
    internal SeriesChoice ForTerm(ConfigNode entry, bool inheritsUnit)
    {
        ConfigNode inherited = SourceNode.Without("plus", "minus", "variable", "column");
        if (!inheritsUnit)
        {
            inherited = inherited.Without("unit");
        }

        ConfigNode differences = entry.IsText ? ConfigNode.Empty(entry.Origin).With("variable", entry) : entry;
        return inherited.Apply(differences.AllMembers).Bind<SeriesChoice>();
    }

    /// <summary>The series of a file that match the keys.</summary>
    internal SeriesFilter Filter(DataFile file)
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

        return filter;
    }

    /// <summary>The one series that the keys leave, without the terms of a sum.</summary>
    private DataSeries FindSeries(FileSource files)
    {
        if (LabelColumn is not null)
        {
            throw Error("label_column", """this needs the dimension whose labels it holds, as in "by": "region".""");
        }

        SeriesFilter filter = Filter(DataFile.Read(files, File, this, NodeOf("file")));
        if (filter.Remaining.Count != 1)
        {
            throw Error("file", filter.ExplainAmbiguity() + filter.OfferReadingByLabel());
        }

        return filter.Remaining[0];
    }
}
