using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>
/// Finds deflators to a price year that no unit mentions. Stating one does not change the prices of the results.
/// </summary>
internal static class UnusedConversions
{
    public static IEnumerable<RunWarning> Find(Model model, ConfigNode config)
    {
        // A data file's own unit is gone once it is read, and it may have needed the deflator.
        if (config["conversions"] is not { } conversions || HasValuesFromFile(config))
        {
            yield break;
        }

        string[] ratios = [.. conversions.Keys];
        var declarations = model.Components.SelectMany(component => component.Declarations);
        string[] possibleUnits =
        [
            .. declarations.Select(declaration => declaration.UnitText()),
            .. config.AllStrings(),
        ];
        string? priceYearOfStudy = config["study"]?["price_year"]?.ToString();
        foreach (string ratio in ratios.Where(UnitConversions.IsPriceRatio))
        {
            // Another ratio counts as a mention, since deflators can form a chain.
            IEnumerable<string> otherTexts = possibleUnits.Concat(ratios.Except([ratio]));
            bool IsMentioned(string prices) =>
                otherTexts.Any(text => text.Contains(prices))
                || (priceYearOfStudy is not null && prices.EndsWith(priceYearOfStudy, StringComparison.Ordinal));

            if (ratio.Split('/').FirstOrDefault(prices => !IsMentioned(prices)) is { } unusedPrices)
            {
                yield return UnusedKeys.NoEffectWarning(
                    $"conversions.{ratio}",
                    $"nothing is in {unusedPrices}. "
                        + "To have a result in those prices, give an entry of \"outputs\" such a 'unit'."
                );
            }
        }
    }

    private static bool HasValuesFromFile(ConfigNode node)
    {
        if (node.IsList)
        {
            return node.Items.Any(HasValuesFromFile);
        }

        if (!node.IsObject)
        {
            return false;
        }

        // Values that were read from a file have the origin of the key that named it.
        string valuesPath = node["values"]?.Origin.Path ?? "";
        return valuesPath.EndsWith("file", StringComparison.Ordinal) || node.AllMembers.Values.Any(HasValuesFromFile);
    }
}
