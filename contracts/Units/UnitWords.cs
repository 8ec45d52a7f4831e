namespace CouplingEngine.Contracts;

/// <summary>The words of which units are made.</summary>
internal static class UnitWords
{
    private const double SecondsPerHour = 3600;
    private const double SecondsPerDay = 86400;
    private const double SecondsPerYear = 365.25 * SecondsPerDay;
    private const int CurrencyCodeLength = 3;

    private static readonly string[] Gases =
    [
        "C",
        "CO2",
        "CO2e",
        "CH4",
        "N2O",
        "N",
        "S",
        "SO2",
        "CO",
        "NO2",
        "NH3",
        "BC",
        "OC",
        "VOC",
        "SF6",
    ];

    private static readonly string[] Currencies = ["USD", "US$", "EUR"];

    /// <summary>The unit that one word names; null if the word is unknown.</summary>
    public static Unit? Find(string word) =>
        FindUnprefixed(word) ?? FindPrefixed(word) ?? FindMassOfGas(word) ?? FindMoney(word);

    private static Unit? FindUnprefixed(string word) =>
        word switch
        {
            "dimensionless" => Unit.Number(1),
            "%" or "percent" => Unit.Number(0.01),
            "thousand" => Unit.Number(1e3),
            "million" => Unit.Number(1e6),
            "billion" => Unit.Number(1e9),
            "trillion" => Unit.Number(1e12),
            "yr" or "y" or "year" or "years" or "a" => Unit.Base("yr"),
            "decade" => Unit.Base("yr", 10),
            "century" => Unit.Base("yr", 100),
            "day" or "days" => Unit.Base("yr", SecondsPerDay / SecondsPerYear),
            "s" => Unit.Base("yr", 1 / SecondsPerYear),
            "K" or "degC" or "°C" => Unit.Base("K"),
            "ppm" or "ppmv" => Unit.Base("ppm"),
            "ppb" or "ppbv" => Unit.Base("ppm", 1e-3),
            "ppt" or "pptv" => Unit.Base("ppm", 1e-6),
            "m" or "t" or "J" or "utility" or "step" or "psu" or "degree" or "rad" or "mol" => Unit.Base(word),
            "g" => Unit.Base("t", 1e-6),
            "W" => Unit.Base("J", SecondsPerYear) / Unit.Base("yr"),
            "Wh" => Unit.Base("J", SecondsPerHour),
            "Sv" => Unit.Base("m").Pow(3) * Unit.Number(1e6 * SecondsPerYear) / Unit.Base("yr"),
            "CO2-equiv" or "CO2eq" => Unit.Base("CO2e"),
            _ => Gases.Contains(word) ? Unit.Base(word) : null,
        };

    /// <summary>A metric prefix on a unit of length, mass, energy or power: km, Gt, ZJ, TWh.</summary>
    private static Unit? FindPrefixed(string word)
    {
        if (word.Length < 2 || word[1..] is not ("m" or "t" or "g" or "J" or "W" or "Wh"))
        {
            return null;
        }

        double? scale = word[0] switch
        {
            // "mt" is a common misspelling of Mt, so the small prefixes go with lengths only.
            'm' when word == "mm" => 1e-3,
            'c' when word == "cm" => 1e-2,
            'k' => 1e3,
            'M' => 1e6,
            'G' => 1e9,
            'T' => 1e12,
            'P' => 1e15,
            'E' => 1e18,
            'Z' => 1e21,
            _ => null,
        };
        if (scale is null)
        {
            return null;
        }

        return Unit.Number(scale.Value) * FindUnprefixed(word[1..])!;
    }

    /// <summary>A mass and its gas in one word: GtC, tCO2, PgC.</summary>
    private static Unit? FindMassOfGas(string word)
    {
        // The mass ends in t or g, after at most one letter of prefix.
        int massLength = word.IndexOfAny(['t', 'g']) + 1;
        if (massLength is not (1 or 2))
        {
            return null;
        }

        string gas = word[massLength..];
        if (!Gases.Contains(gas))
        {
            return null;
        }

        string massWord = word[..massLength];
        Unit? mass = FindUnprefixed(massWord) ?? FindPrefixed(massWord);
        return mass is null ? null : mass * Unit.Base(gas);
    }

    /// <summary>A currency with or without its price year: USD2010, US$2005, USD_2010, USD.</summary>
    private static Unit? FindMoney(string word)
    {
        if (word.Length < CurrencyCodeLength || !Currencies.Contains(word[..CurrencyCodeLength]))
        {
            return null;
        }

        string currency = word[..CurrencyCodeLength].Replace("US$", "USD");
        string priceYear = word[CurrencyCodeLength..].TrimStart('_');
        bool isYearOrAbsent = priceYear.Length is 0 or 4 && priceYear.All(char.IsAsciiDigit);
        return isYearOrAbsent ? Unit.Base(currency + priceYear) : null;
    }
}
