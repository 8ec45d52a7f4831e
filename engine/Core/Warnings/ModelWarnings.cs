using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>The warnings that a model gives cause for before it runs.</summary>
internal static class ModelWarnings
{
    /// <param name="config">The one that the model was built from.</param>
    public static IEnumerable<RunWarning> Find(Model model, ConfigNode config, ModuleCatalog catalog) =>
        [
            .. model.Components.SelectMany(OfDeclarations),
            .. new UnusedKeys(model, config, catalog).Find(),
            .. UnusedConversions.Find(model, config),
            .. new WiringWarnings(model, config, catalog).Find(),
        ];

    private static IEnumerable<RunWarning> OfDeclarations(Component module) =>
        from declaration in module.Choice.Reflected.Declarations
        where declaration.WarningText is not null
        let path = module.Choice.PathOf(declaration.Name)
        select new RunWarning($"doubtful: {path}", $"{path}: {declaration.WarningText}");
}
