using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Data;

/// <summary>
/// Puts data into a config, so that workers need no files. An object with <c>file</c> and the keys of a <see cref="SeriesChoice"/> gets
/// <c>unit</c> and <c>values</c> in their place and keeps its other keys, and so reads as a <see cref="PrescribedInput"/>.
/// With <c>"as": "table"</c> it becomes the list of a <see cref="DataTable"/>.
/// </summary>
internal sealed class DataInliner(FileSource files, string section, ConfigNode? conversions, ConfigNode? sources)
{
    private static readonly string[] Sections = ["inputs", "modules", "scenario", "study"];

    private static string[] SeriesKeys => field ??= KeysOf<SeriesChoice>();

    public static ConfigNode Apply(ConfigNode config, FileSource files) =>
        Sections.Aggregate(config.Without("sources"), (changed, key) =>
            config[key] is { } part && NamesFile(part)
                ? changed.With(key, new DataInliner(files, key, config["conversions"], config["sources"]).Within(part))
                : changed
        );

    private static string[] KeysOf<T>() =>
        [.. Binder.PropertiesOf(typeof(T)).Select(property => Binder.KeyOf(property.Name))];

    private static bool NamesFile(ConfigNode node) =>
        node.IsList
            ? node.Items.Any(NamesFile)
            : node.IsObject && (IsChoice(node) || node.AllMembers.Values.Any(NamesFile));

    private static bool IsChoice(ConfigNode node) =>
        (node["file"] ?? node["source"]) is { IsText: true } && node["use"] is null && node["kind"] is null;

    private ConfigNode Within(ConfigNode node) =>
        !NamesFile(node) ? node
        : node.IsList ? ConfigNode.Of(node.Items.Select(Within), node.Origin)
        : IsChoice(node) ? Read(WithSource(node))
        : ConfigNode.Of(
            node.AllMembers.Select(member => KeyValuePair.Create(member.Key, Within(member.Value))),
            node.Origin
        );

    private ConfigNode WithSource(ConfigNode node) =>
        node["source"] is not { } name ? node
        : sources?[name.Text] is { } shared
            ? shared
                .Members.Where(member => node[member.Key] is null)
                .Aggregate(node.Without("source"), (all, member) => all.With(member.Key, member.Value))
        : throw name.Error(
            $"'sources' has no '{name.Text}'. {Suggestion.For(name.Text, sources?.Members.Select(member => member.Key) ?? [])}"
        );

    private ConfigNode Read(ConfigNode node)
    {
        if (node["as"]?.Bind<DataShape>() == DataShape.Table)
        {
            return node.Bind<TableChoice>().Read(files);
        }

        if (node["values"] is { } values)
        {
            throw values.Error("there are both 'values' and a 'file'. Keep one.");
        }

        // Before choosing, since a misspelled key would show only as too many series that match. A study may have keys of its own here.
        if (section != "study")
        {
            node.AllowOnly([.. SeriesKeys, .. KeysOf<PrescribedInput>(), "as"]);
        }

        SeriesChoice choice = ConfigNode
            .Of(node.Members.Where(member => SeriesKeys.Contains(member.Key)), node.Origin)
            .Bind<SeriesChoice>();
        var (unit, series) = choice.Read(
            files,
            conversions is null ? new UnitConversions() : new UnitConversions(conversions)
        );
        Origin origin = node["file"]!.Origin;
        return node.Without([.. SeriesKeys, "as"])
            .With("unit", node["unit"] ?? ConfigNode.Of(unit, origin))
            .With("values", ConfigNode.Of(series, origin));
    }
}
