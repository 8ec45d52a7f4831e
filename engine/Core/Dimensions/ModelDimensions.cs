using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Dimensions;

/// <summary>
/// Gives each module its labels. They come from the module's own <c>dimensions</c>, else from the config's, else from
/// its preset, else from the first other module that has them, usually the economy.
/// </summary>
internal sealed class ModelDimensions
{
    private readonly ConfigKeys _config;
    private readonly IReadOnlyList<ModuleChoice> _modules;

    /// <summary>Every table, with those that a user states first.</summary>
    private readonly DimensionTable[] _tables;

    public ModelDimensions(ConfigKeys config, IReadOnlyList<ModuleChoice> modules)
    {
        _config = config;
        _modules = modules;
        OfConfig = DimensionTable.ReadAll(config.Dimensions);
        Stated = [.. OfConfig, .. modules.SelectMany(module => module.StatedTables)];
        _tables = [.. Stated, .. modules.SelectMany(module => module.PresetTables)];
        All = [.. _tables.DistinctBy(table => table.Dimension).Select(table => table.Labels)];
        Memberships = [.. MembershipReader.ReadAll(_tables, Stated, All).Select(WithStatedKeys)];
    }

    /// <summary>The tables at the top of the config.</summary>
    public IReadOnlyList<DimensionTable> OfConfig { get; }

    /// <summary>Those, and the tables in the modules' entries.</summary>
    public IReadOnlyList<DimensionTable> Stated { get; }

    /// <summary>The labels of each dimension, as a module without any of its own gets them.</summary>
    public IReadOnlyList<LabelSet> All { get; }

    public IReadOnlyList<Membership> Memberships { get; }

    /// <summary>
    /// Those whose groups get totals. A preset's grouping that serves only to choose coefficients is not among them.
    /// </summary>
    public IEnumerable<Membership> MembershipsWithTotals =>
        Memberships.Where(membership => membership.IsStated || HasPortOn(membership.Groups));

    /// <summary>Null for a dimension that nothing gives labels.</summary>
    public LabelSet? Find(string dimension) => All.FirstOrDefault(labels => labels.Dimension == dimension);

    public Membership? FindMembership(string members, string groups) =>
        Memberships.FirstOrDefault(membership => membership.Members == members && membership.Groups == groups);

    /// <summary>Whether any module or the config has this label on this dimension.</summary>
    public bool HasLabel(string dimension, string label) =>
        _tables.Any(table => table.Dimension == dimension && table.Labels.Contains(label));

    public LabelSet LabelsOf(ModuleChoice module, string dimension)
    {
        IEnumerable<DimensionTable> tables = [.. module.StatedTables, .. OfConfig, .. module.PresetTables, .. _tables];
        if (tables.FirstOrDefault(table => table.Dimension == dimension) is { } found)
        {
            return found.Labels;
        }

        throw _config.Error(
            DimensionTable.Key,
            $"'{module.Name}' has values for each {dimension}, and nothing gives their labels. "
                + $$"""Add "dimensions": { "{{dimension}}": ["North", "South"] } with your own."""
        );
    }

    /// <summary>A module may take a membership's column as a key, by which a config then moves some members.</summary>
    private Membership WithStatedKeys(Membership membership)
    {
        bool IsColumn(Declaration key) =>
            key is Setting && key.Name == membership.Groups && key.Family?.Dimension.Name == membership.Members;

        if (_modules.FirstOrDefault(module => module.StatedDeclarations.Any(IsColumn)) is not { } taker)
        {
            return membership;
        }

        LabelSet members = LabelsOf(taker, membership.Members);
        var groups = new ValuesByLabel(taker, membership.Groups, members, this);
        var groupOf = new Dictionary<string, string>(membership.GroupOf);
        foreach (string member in members.Labels)
        {
            if (groups.For(member) is { IsText: true } group)
            {
                groupOf[member] = group.Text;
            }
        }

        return membership with
        {
            GroupOf = groupOf,
        };
    }

    private bool HasPortOn(string dimension) =>
        _modules
            .SelectMany(module => module.Reflected.Families)
            .Any(family => family.Template is Port && family.Dimension.Name == dimension);
}
