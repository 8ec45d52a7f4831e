using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Finds ways to make data fit a model that are allowed, and seldom meant.</summary>
internal static class DataWarnings
{
    /// <summary>
    /// Emissions of more years than this, made up before the data begin, change the climate for good.
    /// </summary>
    private const int MaxYearsHeldBackward = 20;

    public static IEnumerable<RunWarning> Find(Model model, ConfigNode config) =>
        [.. FindEmissionsHeldBackward(model), .. FindInvertedDeflators(config)];

    private static IEnumerable<RunWarning> FindEmissionsHeldBackward(Model model)
    {
        foreach (Connection connection in model.Connections.Where(connection => connection.Reader.Formula is null))
        {
            int start = connection.Reader.Clock.Start;
            if (
                connection.Source is { Prescribed: { FirstYear: { } firstYear } data } source
                && firstYear - start > MaxYearsHeldBackward
                && data is { Extrapolate: Extrapolation.Hold, Values.Values: [not 0, ..] }
                && IsEmission(connection.Input)
            )
            {
                yield return new RunWarning(
                    $"held backward: {source.BaseName}",
                    $"'{source.BaseName}' begins in {firstYear}, and that year's emissions are held back to {start}, "
                        + $"where '{connection.Reader.Name}' starts. If they are not its history, "
                        + $"join one to it with a formula: if(year < {firstYear}, history, own)."
                );
            }
        }
    }

    private static bool IsEmission(Input input) =>
        input.Kind == QuantityKind.Flow && Unit.Parse(input.Unit).Dimensions.ContainsKey("t");

    /// <summary>US prices have risen in every year since 1950.</summary>
    private static IEnumerable<RunWarning> FindInvertedDeflators(ConfigNode config)
    {
        foreach (var (ratio, value) in config["conversions"]?.Members ?? [])
        {
            string[] prices = ratio.Split('/');
            if (
                !UnitConversions.IsPriceRatio(ratio)
                || !prices.All(each => each.StartsWith("USD", StringComparison.Ordinal))
            )
            {
                continue;
            }

            bool hasLaterOnTop = string.CompareOrdinal(prices[0], prices[1]) > 0;
            if (hasLaterOnTop ? value.Number < 1 : value.Number > 1)
            {
                yield return new RunWarning(
                    $"doubtful: conversions.{ratio}",
                    $"conversions.{ratio} says that one {prices[1]} is worth {value.Number} {prices[0]}, "
                        + $"as if prices had fallen. Is \"{prices[1]}/{prices[0]}\": {value.Number} meant?"
                );
            }
        }
    }
}
