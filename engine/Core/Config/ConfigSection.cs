namespace CouplingEngine.Core.Config;

/// <summary>A part of a config that was read into a class, and can still say where its values came from.</summary>
internal abstract class ConfigSection
{
    private ConfigNode? _node;

    /// <summary>An error at the member <paramref name="key"/>, or at this section if it has none.</summary>
    public InputException Error(string key, string message) => NodeOf(key).Error(message);

    /// <summary>The member <paramref name="key"/>, or this section if it has none.</summary>
    public ConfigNode NodeOf(string key) => _node?[key] ?? _node ?? ConfigNode.Empty(new Origin("config"));

    internal void Remember(ConfigNode node) => _node = node;
}
