using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>
/// Converts units. Ratios that are conventions (CO2 to carbon, carbon to ppm, one price year to another) hold throughout
/// a model, so that what one module emits is what the next receives.
/// </summary>
internal sealed class UnitConversions
{
    /// <summary>Quantities that equal 1, each with a dimension that it can remove and that no later one has.</summary>
    private readonly List<(Unit One, string Removes)> _identities = [];

    /// <param name="stated">Objects such as <c>{ "GtC/ppm": 2.13 }</c>. Where they disagree, the earlier one holds.</param>
    public UnitConversions(params IEnumerable<ConfigNode> stated)
    {
        foreach (var (ratio, value) in stated.SelectMany(conversions => conversions.Members))
        {
            Unit one = Unit.Number(value.NumberWithin(1e-300, double.PositiveInfinity)) * Parse(ratio, value);
            Add(
                one.Dimensions.Values.Any(power => Math.Abs(power) == 1)
                    ? one
                    : throw value.Error(
                        $"'{ratio}' does not relate two kinds of unit. Write a ratio such as USD2010/USD2005."
                    )
            );
        }

        // Molar masses, and the carbon in the atmosphere per ppm of CO2.
        Add(Unit.Number(44.009 / 12.011) * Unit.Parse("CO2/C"));
        Add(Unit.Parse("2.13 GtC/ppm"));
    }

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
    /// <param name="studyCase">What is converted, for the error.</param>
    public double Factor(string from, string to, ConfigNode errorLocation, string studyCase)
    {
        if (from == to)
        {
            return 1;
        }

        Unit given = Parse(from, errorLocation),
            wanted = Parse(to, errorLocation);
        string? givenMoney = PriceYear(given),
            wantedMoney = PriceYear(wanted);
        Unit ratio = given / wanted;
        // Money without a price year takes any.
        if (givenMoney is not null && wanted.Dimensions.TryGetValue(givenMoney[..3], out int power))
        {
            ratio *= Unit.Parse($"{givenMoney[..3]}/{givenMoney}").Pow(power);
        }

        ratio = Reduce(ratio);
        if (ratio.Dimensions.Count == 0)
        {
            return ratio.Scale;
        }

        throw errorLocation.Error(
            $"{studyCase} is in {from}, which does not convert to {to}. "
                + (
                    givenMoney is not null && wantedMoney is not null && givenMoney != wantedMoney
                        ? $$"""State the deflator, as in "conversions": { "{{wantedMoney}}/{{givenMoney}}": 1.1 } with your value."""
                        : "Correct the unit, or connect another quantity."
                )
        );
    }

    /// <summary>Whether a unit is one price level over another, as USD2020/USD2005.</summary>
    public static bool IsPriceRatio(string unit) =>
        unit.Split('/') is [var above, var below] && IsPriceYear(above) && IsPriceYear(below);

    /// <summary>Whether a word is a currency with its year, as USD2020.</summary>
    public static bool IsPriceYear(string word) =>
        word.Length == 7 && word[..3].All(char.IsAsciiLetterUpper) && word[3..].All(char.IsAsciiDigit);

    /// <summary>The value of a ratio of price levels; null for another unit, or where the conversions do not give it.</summary>
    public double? PriceRatio(string unit)
    {
        if (!IsPriceRatio(unit))
        {
            return null;
        }

        Unit reduced = Reduce(Unit.Parse(unit));
        return reduced.Dimensions.Count == 0 ? 1 / reduced.Scale : null;
    }

    private static string? PriceYear(Unit unit) => unit.Dimensions.Keys.FirstOrDefault(IsPriceYear);

    private void Add(Unit one)
    {
        one = Reduce(one);
        if (one.Dimensions.FirstOrDefault(dimension => Math.Abs(dimension.Value) == 1).Key is { } removes)
        {
            _identities.Add((one, removes));
        }
    }

    private Unit Reduce(Unit unit) =>
        _identities.Aggregate(unit, (reduced, identity) =>
            reduced
            * identity.One.Pow(
                -reduced.Dimensions.GetValueOrDefault(identity.Removes) * identity.One.Dimensions[identity.Removes]
            )
        );
}
