using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Gathers the warnings that can be given about a model before it runs.</summary>
internal static class ModelWarnings
{
    /// <param name="config">The config that the model was built from.</param>
    public static IEnumerable<RunWarning> Find(Model model, ConfigNode config, ModuleCatalog catalog) =>
        [
            .. model.Components.SelectMany(FindDeclarationWarnings),
            .. new UnusedKeys(model, config, catalog).Find(),
            .. DimensionWarnings.Find(model),
            .. UnusedConversions.Find(model, config),
            .. new WiringWarnings(model, config, catalog).Find(),
            .. new FormulaWarnings(model, config).Find(),
            .. DataWarnings.Find(model, config),
        ];

    /// <summary>The warnings that a module has itself attached to its declarations.</summary>
    private static IEnumerable<RunWarning> FindDeclarationWarnings(Component component)
    {
        ReflectedModule module = component.Choice.Reflected;
        foreach (
            Declaration declaration in module.Families.Select(family => family.Template).Concat(module.Declarations)
        )
        {
            if (declaration.WarningText is { } text)
            {
                string path = component.Choice.PathOf(declaration.Name);
                yield return new RunWarning($"doubtful: {path}", $"{path}: {text}");
            }
        }
    }
}
