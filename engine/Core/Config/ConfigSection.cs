namespace CouplingEngine.Core.Config;

/// <summary>A part of a config that was read into a class, and can still say where its values came from.</summary>
internal abstract class ConfigSection
{
    private ConfigNode? _sourceNode;

    /// <summary>The object that this section was read from; an empty one if the config left the section out.</summary>
    protected ConfigNode SourceNode => _sourceNode ?? ConfigNode.Empty(new Origin("config"));

    /// <summary>An error at the member <paramref name="key"/>, or at this section if it has none.</summary>
    public InputException Error(string key, string message) => NodeOf(key).Error(message);

    /// <summary>The member <paramref name="key"/>, or this section if it has none.</summary>
    public ConfigNode NodeOf(string key) => _sourceNode?[key] ?? SourceNode;

    internal void SetSourceNode(ConfigNode node) => _sourceNode = node;
}
