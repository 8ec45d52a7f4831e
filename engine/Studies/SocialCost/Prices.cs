using System.Globalization;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The money in which social costs are reported.</summary>
/// <param name="Money">The currency with its price year, such as USD2020.</param>
/// <param name="Factor">Converts the model's money to it.</param>
/// <param name="Source">Where the factor comes from; null for the model's own money.</param>
internal sealed record Prices(string Money, double Factor = 1, string? Source = null)
{
    private const int CurrencyLength = UnitConversions.CurrencyLength;

    /// <summary>The study's deflator holds if it has one, else the model's conversions, else the US deflator.</summary>
    public static Prices Choose(string modelMoney, SocialCostKeys keys, UnitConversions conversions)
    {
        if (keys.PriceYear is not { } toYear)
        {
            return keys.Deflator is null
                ? new Prices(modelMoney)
                : throw keys.Error("deflator", "a deflator needs a year to convert to. Add 'price_year'.");
        }

        if (!UnitConversions.IsPriceYear(modelMoney))
        {
            throw keys.Error(
                "price_year",
                $"'{keys.Consumption}' is in {modelMoney} of no stated year. "
                    + $"Give it a unit with one, such as {modelMoney}2020, or remove 'price_year'."
            );
        }

        string currency = modelMoney[..CurrencyLength];
        int fromYear = int.Parse(modelMoney[CurrencyLength..], CultureInfo.InvariantCulture);
        string money = $"{currency}{toYear}";
        if (money == modelMoney)
        {
            return new Prices(money);
        }

        if (keys.Deflator is { } deflator)
        {
            return new Prices(money, Ratio(ReadLevels(deflator), "the deflator"), "the study's deflator");
        }

        if (conversions.PriceRatio($"{money}/{modelMoney}") is { } stated)
        {
            return new Prices(money, stated, "the model's conversions");
        }

        if (currency != UsDeflator.Currency)
        {
            throw keys.Error("price_year", $"only {UsDeflator.Currency} has a built-in deflator. {Remedy()}");
        }

        const string BuiltIn = "the US GDP deflator of the Bureau of Economic Analysis";
        return new Prices(money, Ratio(UsDeflator.Levels, BuiltIn), BuiltIn);

        double Ratio(IReadOnlyDictionary<int, double> levels, string name) =>
            LevelIn(toYear, levels, name) / LevelIn(fromYear, levels, name);

        double LevelIn(int year, IReadOnlyDictionary<int, double> levels, string name) =>
            levels.TryGetValue(year, out double level)
                ? level
                : throw keys.Error(
                    "price_year",
                    $"{name} has no value for {year}; "
                        + $"it has {YearSpans.Describe(levels.Keys.Order(), step: 1)}. {Remedy()}"
                );

        string Remedy() =>
            "Give the study price levels, "
            + $$"""as in "deflator": { "{{fromYear}}": 100, "{{toYear}}": 130 } with your values.""";
    }

    /// <summary>Such as "USD of 2020".</summary>
    public override string ToString() =>
        Money.Length > CurrencyLength ? $"{Money[..CurrencyLength]} of {Money[CurrencyLength..]}" : Money;

    /// <summary>A series from a file has its years under <c>values</c>.</summary>
    private static Dictionary<int, double> ReadLevels(ConfigNode deflator)
    {
        ConfigNode levels = deflator.IsObject ? deflator["values"] ?? deflator : deflator;
        if (!levels.IsObject)
        {
            throw levels.Expected("""price levels by year, like { "2005": 100, "2020": 130 }, or a file of them,""");
        }

        return levels.ByYear().ToDictionary(level => level.Key, level => level.Value.NumberWithin(1e-9, 1e15));
    }
}
