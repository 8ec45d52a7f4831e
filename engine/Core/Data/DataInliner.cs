using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data.Tables;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Data;

/// <summary>
/// Puts data into a config, so that workers need no files. An object with <c>file</c> and the keys of a
/// <see cref="SeriesChoice"/> gets <c>unit</c> and <c>values</c> in their place and keeps its other keys, and so reads
/// as a <see cref="PrescribedInput"/>. With <c>"as": "table"</c> it becomes the list of a <see cref="DataTable"/>.
/// With <c>by</c>, which it keeps, the values are by label.
/// </summary>
/// <param name="section">The top-level key of the part of the config that this instance works on.</param>
internal sealed class DataInliner(
    FileSource files,
    string section,
    ConfigNode? conversions,
    ConfigNode? sources,
    WarningLog warnings
)
{
    private static readonly string[] SectionsWithData = [DimensionTable.Key, "inputs", "modules", "scenario", "study"];

    private static string[] SeriesKeys => field ??= Binder.KeysOf<SeriesChoice>();

    public static ConfigNode Apply(ConfigNode config, FileSource files, WarningLog warnings)
    {
        ConfigNode inlined = config.Without("sources");
        foreach (string section in SectionsWithData)
        {
            if (config[section] is { } content && ContainsFileReference(content))
            {
                var inliner = new DataInliner(files, section, config["conversions"], config["sources"], warnings);
                inlined = inlined.With(section, inliner.Inline(content));
            }
        }

        return inlined;
    }

    private static bool ContainsFileReference(ConfigNode node)
    {
        if (node.IsList)
        {
            return node.Items.Any(ContainsFileReference);
        }

        return node.IsObject && (IsFileReference(node) || node.AllMembers.Values.Any(ContainsFileReference));
    }

    /// <summary>A module or a study may have a key <c>file</c> or <c>source</c> with a meaning of its own.</summary>
    private static bool IsFileReference(ConfigNode node)
    {
        ConfigNode? fileOrSource = node["file"] ?? node["source"];
        bool isModuleOrStudy = node["use"] is not null || node["kind"] is not null;
        return fileOrSource is { IsText: true } && !isModuleOrStudy;
    }

    private ConfigNode Inline(ConfigNode node)
    {
        if (!ContainsFileReference(node))
        {
            return node;
        }

        if (node.IsList)
        {
            return node.MapItems(Inline);
        }

        if (!IsFileReference(node))
        {
            return node.MapMembers((_, member) => Inline(member));
        }

        ConfigNode reference = ExpandSource(node, descendants: []);
        if (section == DimensionTable.Key && reference["as"] is null)
        {
            reference = reference.With("as", ConfigNode.Of(Binder.KeyOf(nameof(DataShape.Table)), reference.Origin));
        }

        bool isTable = reference["as"]?.Bind<DataShape>() == DataShape.Table;
        if (!isTable || reference[ValuesByLabel.ByKey] is not null)
        {
            return InlineSeries(reference);
        }

        ConfigNode rows = reference.Bind<TableChoice>().Read(files);
        if (section == DimensionTable.Key)
        {
            WarnOfTotals(rows);
        }

        return rows;
    }

    /// <summary>As one more region, a row of totals would count everything twice.</summary>
    private void WarnOfTotals(ConfigNode rows)
    {
        static bool NamesTotal(string key) => key == "world" || Headings.IsOfTotals(key);

        // A word that stands in several rows is no label, but a group or a choice.
        var texts = rows.Items.SelectMany(row => row.AllMembers.Values).Where(cell => cell.IsText);
        if (
            rows.Items.Count > 1
            && texts.Where(cell => NamesTotal(HeadingText.ToKey(cell.Text))).ToArray() is [var total]
        )
        {
            string message =
                $"{total.Origin}: '{total.Text}' counts as one more label. If its row sums up the others, remove it.";
            warnings.Add(new RunWarning($"data: {message}", message));
        }
    }

    /// <summary>Replaces <c>source</c> with those keys of the named source that the reference does not state.</summary>
    /// <param name="descendants">The sources that build on this one, to detect a cycle.</param>
    private ConfigNode ExpandSource(ConfigNode reference, string[] descendants)
    {
        if (reference["source"] is not { } name)
        {
            return reference;
        }

        if (sources?[name.Text] is not { } source)
        {
            string suggestion = Suggestion.For(name.Text, sources?.Keys ?? []);
            throw name.Error($"'sources' has no '{name.Text}'. {suggestion}");
        }

        string[] chain = [.. descendants, name.Text];
        if (descendants.Contains(name.Text))
        {
            string cycle = string.Join(" -> ", chain);
            throw name.Error($"the sources build on one another in a cycle: {cycle}. Remove one 'source'.");
        }

        ConfigNode expanded = reference.Without("source");
        foreach (var (key, value) in ExpandSource(source, chain).Members)
        {
            // A source may remove a key of the one that it builds on, with null.
            bool isRemoved = descendants.Length > 0 && reference.AllMembers.ContainsKey(key);
            if (reference[key] is null && !isRemoved)
            {
                expanded = expanded.With(key, value);
            }
        }

        return expanded;
    }

    private ConfigNode InlineSeries(ConfigNode reference)
    {
        if (reference["values"] is { } statedValues)
        {
            throw statedValues.Error("there are both 'values' and a 'file'. Keep one.");
        }

        // Checked before the series is chosen, since a misspelled key would show only as too many series that match.
        // A study may have keys of its own here.
        if (section != "study")
        {
            reference.AllowOnly([.. SeriesKeys, .. Binder.KeysOf<PrescribedInput>(), "as"]);
        }

        var choiceMembers = reference.Members.Where(member => SeriesKeys.Contains(member.Key));
        SeriesChoice choice = ConfigNode.Of(choiceMembers, reference.Origin).Bind<SeriesChoice>();
        UnitConversions units = conversions is null ? new UnitConversions() : new UnitConversions(conversions);
        if (choice.By is not null)
        {
            return InlineByLabel(reference, choice, units);
        }

        SeriesWithUnit series = choice.Read(files, units, warnings);

        Origin origin = reference["file"]!.Origin;
        ConfigNode unit = reference["unit"] ?? ConfigNode.Of(series.Unit, origin);
        ConfigNode values = ConfigNode.Of(series.Values, origin);
        return reference.Without([.. SeriesKeys, "as"]).With("unit", unit).With("values", values);
    }

    private ConfigNode InlineByLabel(ConfigNode reference, SeriesChoice choice, UnitConversions units)
    {
        bool isTable = reference["as"]?.Bind<DataShape>() == DataShape.Table;
        Extrapolation? ends = reference["extrapolate"]?.Bind<Extrapolation>();
        var (unit, values) = new LabeledData(files, choice, isTable).Read(units, warnings, ends == Extrapolation.Hold);
        ConfigNode inlined = reference
            .Without([.. SeriesKeys, "as"])
            .With(ValuesByLabel.ByKey, choice.NodeOf(ValuesByLabel.ByKey));
        if (unit is not null)
        {
            return inlined.With("unit", reference["unit"] ?? ConfigNode.Of(unit, values.Origin)).With("values", values);
        }

        // Bare values are joined by straight lines, and their ends hold.
        bool needsUnit =
            section == "inputs"
            || reference["interpolate"]?.Bind<Interpolation>() == Interpolation.Step
            || ends == Extrapolation.None;
        if (needsUnit)
        {
            throw choice.Error("file", $"""{choice.File} has no unit. State it, as in "unit": "million" or "1".""");
        }

        return inlined.With("values", values);
    }
}
