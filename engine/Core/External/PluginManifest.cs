using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.External;

/// <summary>A plugin's <c>plugin.json</c>: the only place from which the engine takes a command.</summary>
internal sealed class PluginManifest : ConfigSection
{
    public const string FileName = "plugin.json";
    private const int NewestVersion = 1;

    /// <summary>The version of the format of this file.</summary>
    public int Version { get; init; }

    [Description("the plugin's name.")]
    public required string Name { get; init; }

    /// <summary>The version of the plugin itself.</summary>
    public string Release { get; init; } = "1.0.0";

    [Description("for each module's name, its 'description' and 'command'.")]
    public required Dictionary<string, ModuleManifest> Modules { get; init; }

    /// <summary>The modules of the plugin in a folder. No command runs until one of them is created.</summary>
    public static List<ModuleEntry> Scan(string folder)
    {
        ConfigNode file = new FileSource().ReadJson(Path.Combine(folder, FileName));
        FormatVersion.Check(file, NewestVersion);
        PluginManifest manifest = file.Bind<PluginManifest>();
        var plugin = new Plugin(manifest.Name, manifest.Release, folder);
        return [.. manifest.Modules.Select(module => CreateEntry(module.Key, module.Value, plugin))];
    }

    private static ModuleEntry CreateEntry(string name, ModuleManifest module, Plugin plugin)
    {
        if (module.Command.Length == 0 || module.Command[0].Length == 0)
        {
            throw module.Error(
                "command",
                """the command is empty. List a program and its arguments, as in ["python3", "model.py"]."""
            );
        }

        var command = new ExternalCommand(module.Command, plugin.Folder, TimeSpan.FromSeconds(module.Timeout));
        return new ModuleEntry(name, module.Description, module.Preset, plugin, () => new ExternalModule(command));
    }
}

/// <summary>One entry of a manifest's <c>modules</c>.</summary>
internal sealed class ModuleManifest : ConfigSection
{
    [Description("one sentence that says what the module is.")]
    public required string Description { get; init; }

    [Description("""the program and its arguments, as in ["python3", "model.py"].""")]
    public required string[] Command { get; init; }

    /// <summary>The preset to use where a config names none.</summary>
    public string? Preset { get; init; }

    /// <summary>The seconds for which the program may stay silent while a reply is due.</summary>
    [Range(0.1, 2e6)]
    public double Timeout { get; init; } = 60;
}
