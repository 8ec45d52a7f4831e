using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>
/// Converts units. Ratios that are conventions (CO2 to carbon, carbon to ppm, one price year to another) hold
/// throughout a model, so that what one module emits is what the next receives.
/// </summary>
internal sealed class UnitConversions
{
    /// <summary>In g/mol.</summary>
    private const double MolarMassOfCo2 = 44.009;

    /// <summary>In g/mol.</summary>
    private const double MolarMassOfCarbon = 12.011;

    /// <summary>The carbon in the atmosphere for each ppm of CO2.</summary>
    private const string CarbonPerPpm = "2.13 GtC/ppm";

    /// <summary>A stated ratio has to be positive.</summary>
    private const double SmallestRatio = 1e-300;

    // The two parts of a price year such as USD2020.
    public const int CurrencyLength = 3;
    private const int YearLength = 4;

    /// <summary>No identity has a dimension that an earlier one removes.</summary>
    private readonly List<Identity> _identities = [];

    /// <param name="stated">
    /// Objects such as <c>{ "GtC/ppm": 2.13 }</c>. Where they disagree, the earlier one holds.
    /// </param>
    public UnitConversions(params IEnumerable<ConfigNode> stated)
    {
        foreach (var (ratio, value) in stated.SelectMany(conversions => conversions.Members))
        {
            AddIdentity(ReadRatio(ratio, value));
        }

        AddIdentity(Unit.Number(MolarMassOfCo2 / MolarMassOfCarbon) * Unit.Parse("CO2/C"));
        AddIdentity(Unit.Parse(CarbonPerPpm));
    }

    /// <summary>Parses a unit, and reports a malformed one as an error in the config.</summary>
    /// <param name="context">Goes in front of the error's message.</param>
    public static Unit Parse(string unit, ConfigNode errorLocation, string context = "")
    {
        try
        {
            return Unit.Parse(unit);
        }
        catch (FormatException error)
        {
            throw errorLocation.Error(context + error.Message);
        }
    }

    /// <summary>What to multiply a value by to express it in another unit.</summary>
    /// <param name="subject">What is converted, for the error.</param>
    public double Factor(string from, string to, ConfigNode errorLocation, string subject)
    {
        if (from == to)
        {
            return 1;
        }

        Unit given = Parse(from, errorLocation);
        Unit wanted = Parse(to, errorLocation);
        if (FindFactor(given, wanted) is not { } factor)
        {
            string remedy = RemedyForMismatch(given, wanted);
            throw errorLocation.Error($"{subject} is in {from}, which does not convert to {to}. {remedy}");
        }

        return factor;
    }

    /// <summary>Like <see cref="Factor"/>, but null where the units do not convert.</summary>
    public double? FindFactor(Unit given, Unit wanted)
    {
        Unit ratio = Reduce(Divide(WithoutGasOfMixingRatio(given, wanted), WithoutGasOfMixingRatio(wanted, given)));
        return ratio.Dimensions.Count == 0 ? ratio.Scale : FactorBetweenGasAndElement(ratio);
    }

    /// <summary>Whether a unit is one price level over another, such as USD2020/USD2005.</summary>
    public static bool IsPriceRatio(string unit)
    {
        string[] parts = unit.Split('/');
        return parts.Length == 2 && IsPriceYear(parts[0]) && IsPriceYear(parts[1]);
    }

    /// <summary>Whether a word is a currency with its year, such as USD2020.</summary>
    public static bool IsPriceYear(string word) =>
        word.Length == CurrencyLength + YearLength
        && word[..CurrencyLength].All(char.IsAsciiLetterUpper)
        && word[CurrencyLength..].All(char.IsAsciiDigit);

    /// <summary>
    /// The value of a ratio of price levels; null for another unit, or where the conversions do not give it.
    /// </summary>
    public double? PriceRatio(string unit)
    {
        if (!IsPriceRatio(unit))
        {
            return null;
        }

        Unit reduced = Reduce(Unit.Parse(unit));
        return reduced.Dimensions.Count == 0 ? 1 / reduced.Scale : null;
    }

    private static Unit ReadRatio(string ratio, ConfigNode value)
    {
        double number = value.NumberWithin(SmallestRatio, double.PositiveInfinity);
        Unit one = Unit.Number(number) * Parse(ratio, value);
        if (RemovableDimensionOf(one) is null)
        {
            throw value.Error($"'{ratio}' does not relate two kinds of unit. Write a ratio such as USD2010/USD2005.");
        }

        return one;
    }

    /// <summary>The quotient of two units, where wanted money without a price year accepts that of any year.</summary>
    private static Unit Divide(Unit given, Unit wanted)
    {
        Unit ratio = given / wanted;
        if (PriceYearOf(given) is not { } priceYear)
        {
            return ratio;
        }

        string currency = priceYear[..CurrencyLength];
        if (wanted.Dimensions.TryGetValue(currency, out int power))
        {
            ratio *= Unit.Parse($"{currency}/{priceYear}").Pow(power);
        }

        return ratio;
    }

    /// <summary>"ppmv CO2" is plain ppm, unless the other unit names a gas of its own.</summary>
    private static Unit WithoutGasOfMixingRatio(Unit unit, Unit other)
    {
        string[] gases = [.. unit.Dimensions.Keys.Where(Substances.IsSubstance)];
        if (!unit.Dimensions.ContainsKey("ppm") || unit.Dimensions.ContainsKey("t") || gases is not [string gas])
        {
            return unit;
        }

        // Only CO2 has a ratio between its mixing ratio and its mass.
        bool otherNamesGas = other.Dimensions.Keys.Any(Substances.IsSubstance);
        bool isMassOfCo2 = gas == "CO2" && other.Dimensions.ContainsKey("t");
        return otherNamesGas && !isMassOfCo2 ? unit : unit / Unit.Base(gas).Pow(unit.Dimensions[gas]);
    }

    /// <summary>
    /// For a ratio such as N/N2O or SO2/S; null for any other. These are no identities, which would turn one gas of
    /// nitrogen into another. Plain carbon is always that of CO2.
    /// </summary>
    private static double? FactorBetweenGasAndElement(Unit ratio)
    {
        string? element = ratio.Dimensions.Keys.FirstOrDefault(dimension => dimension is "N" or "S");
        string? gas = ratio.Dimensions.Keys.FirstOrDefault(dimension => dimension != element);
        if (element is null || Unit.TryParse($"{gas}-{element}/{element}") is not { } one)
        {
            return null;
        }

        Unit converted = ratio * one.Pow(ratio.Dimensions[element]);
        return converted.Dimensions.Count == 0 ? converted.Scale : null;
    }

    public static string RemedyForMismatch(Unit given, Unit wanted)
    {
        bool lacksOnlyYear = !given.Dimensions.ContainsKey("yr") && wanted.Dimensions.GetValueOrDefault("yr") == -1;
        if (lacksOnlyYear && given.Dimensions.ContainsKey("t") && wanted.Dimensions.ContainsKey("t"))
        {
            return "If each value is one year's amount, state its \"unit\" with /yr. "
                + "Otherwise connect another quantity.";
        }

        string? givenPriceYear = PriceYearOf(given);
        string? wantedPriceYear = PriceYearOf(wanted);
        if (givenPriceYear is null || wantedPriceYear is null || givenPriceYear == wantedPriceYear)
        {
            return "Correct the unit, or connect another quantity.";
        }

        // With the later prices on top, the number is the usual factor of inflation.
        string[] byYear =
        [
            .. new[] { wantedPriceYear, givenPriceYear }.OrderByDescending(prices => prices[CurrencyLength..]),
        ];
        return $$"""State the deflator, as in "conversions": { "{{byYear[0]}}/{{byYear[1]}}": 1.1 } with your value."""
            + $" That is what one {byYear[1]} is worth in {byYear[0]}.";
    }

    private static string? PriceYearOf(Unit unit) => unit.Dimensions.Keys.FirstOrDefault(IsPriceYear);

    /// <summary>A dimension with the power 1 or -1, so that a whole power of the unit can cancel it.</summary>
    private static string? RemovableDimensionOf(Unit unit) =>
        unit.Dimensions.FirstOrDefault(dimension => Math.Abs(dimension.Value) == 1).Key;

    /// <summary>Adds nothing if the earlier identities already relate the same dimensions.</summary>
    private void AddIdentity(Unit one)
    {
        Unit reduced = Reduce(one);
        if (RemovableDimensionOf(reduced) is { } dimension)
        {
            _identities.Add(new Identity(reduced, dimension));
        }
    }

    /// <summary>An equal unit without the dimensions that the identities remove.</summary>
    private Unit Reduce(Unit unit)
    {
        foreach (var (one, dimension) in _identities)
        {
            int powerInUnit = unit.Dimensions.GetValueOrDefault(dimension);
            int powerInIdentity = one.Dimensions[dimension];
            unit *= one.Pow(-powerInUnit * powerInIdentity);
        }

        return unit;
    }

    /// <summary>A ratio that equals 1, such as 2.13 GtC/ppm, and the dimension that it serves to remove.</summary>
    private sealed record Identity(Unit One, string RemovedDimension);
}
