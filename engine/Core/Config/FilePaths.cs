using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Config;

/// <summary>
/// Makes the paths of data files and preset files absolute. Each counts from the config that wrote it, which is no
/// longer known once configs are merged.
/// </summary>
internal static class FilePaths
{
    /// <param name="folder">Where relative paths count from.</param>
    /// <param name="key">The key or dotted path under which the node stands; empty for a whole file.</param>
    public static ConfigNode MakeAbsolute(ConfigNode node, string folder, string key = "")
    {
        if (node.IsObject)
        {
            return node.MapMembers((memberKey, member) => MakeAbsolute(member, folder, memberKey));
        }

        if (node.IsList)
        {
            return node.MapItems(item => MakeAbsolute(item, folder, key));
        }

        if (node.IsText && IsFilePath(key, node.Text))
        {
            return ConfigNode.Of(Path.GetFullPath(node.Text, folder), node.Origin);
        }

        return node;
    }

    private static bool IsFilePath(string key, string text)
    {
        // Path.GetFullPath would throw. Reading the file gives the better message.
        if (text.Contains('\0'))
        {
            return false;
        }

        string lastKey = key[(key.LastIndexOf('.') + 1)..];
        return lastKey == "file" || (lastKey == "preset" && Preset.IsPath(text));
    }
}
