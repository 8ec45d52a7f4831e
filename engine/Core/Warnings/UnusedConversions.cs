using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Deflators to a price year that nothing is in. Stating one does not change the prices of the results.</summary>
internal static class UnusedConversions
{
    public static IEnumerable<RunWarning> Find(Model model, ConfigNode config)
    {
        // A data file's own unit is gone once it is read.
        if (config["conversions"] is not { } conversions || ComesFromFile(config))
        {
            return [];
        }

        string[] ratios = [.. conversions.Members.Select(conversion => conversion.Key)];
        string[] units =
        [
            .. model.Components.SelectMany(module => module.Declarations).Select(declaration => declaration.UnitText()),
            .. config.Texts(),
        ];
        return from ratio in ratios.Where(UnitConversions.IsPriceRatio)
            let prices = ratio
                .Split('/')
                .FirstOrDefault(prices => !units.Concat(ratios.Except([ratio])).Any(unit => unit.Contains(prices)))
            where prices is not null
            select UnusedKeys.Warning(
                $"conversions.{ratio}",
                $"nothing is in {prices}. To have a result in those prices, give an entry of \"outputs\" such a 'unit'."
            );
    }

    private static bool ComesFromFile(ConfigNode node) =>
        node.IsList
            ? node.Items.Any(ComesFromFile)
            : node.IsObject
                && (
                    node["values"]?.Origin.Path.EndsWith("file", StringComparison.Ordinal) == true
                    || node.AllMembers.Values.Any(ComesFromFile)
                );
}
