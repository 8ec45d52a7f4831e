using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using Serilog;

namespace CouplingEngine.Core.Data;

/// <summary>What to multiply a file's values by.</summary>
/// <param name="Doubt">What was assumed and may be wrong; null if nothing was.</param>
internal sealed record FileFactor(double Factor, string? Doubt = null);

/// <summary>
/// Converts a series from its file's unit to the config's. Files often leave out the "per year" or the gas, which the
/// config's unit then supplies.
/// </summary>
/// <param name="fileUnit">As the file or the key <c>file_unit</c> states it.</param>
/// <param name="isStated">Whether it comes from that key.</param>
internal sealed class UnitOfFile(
    DataSeries series,
    string fileUnit,
    bool isStated,
    UnitConversions conversions,
    ILogger log
)
{
    private const string Year = "yr";
    private const string Mass = "t";
    private const string Carbon = "C";
    private const double Rounding = 1e-9;

    private string Subject => $"{series.Place}: '{series.Variable}'";

    /// <param name="statedAt">Where the config states the wanted unit.</param>
    public FileFactor ConvertTo(string wantedUnit, ConfigNode statedAt)
    {
        if (Unit.TryParse(fileUnit) is not { } given)
        {
            string unknown = $"is in '{fileUnit}', which is no unit that couple knows";
            string? reason = fileUnit.Length > 0 ? unknown : FindOtherMention(wantedUnit);
            return new FileFactor(1, DoubtOfUnconverted(reason, wantedUnit));
        }

        if (fileUnit == wantedUnit)
        {
            return new FileFactor(1);
        }

        Unit wanted = UnitConversions.Parse(wantedUnit, statedAt);
        bool isGuessed = series.IsUnitGuessed && !isStated;
        if (
            (AsItStands(given, wanted) ?? AsYearlyAmount(given, wanted) ?? AsWantedGas(given, wanted, wantedUnit)) is
            { } found
        )
        {
            return isGuessed && found is { Factor: not 1, Doubt: null } ? WithDoubtOfGuess(found, wantedUnit) : found;
        }

        if (isGuessed)
        {
            return new FileFactor(1, DoubtOfUnconverted(FindOtherMention(wantedUnit), wantedUnit));
        }

        string remedy = UnitConversions.RemedyForMismatch(given, wanted);
        throw statedAt.Error(
            $"'{series.Variable}' ({series.Place}) is in {fileUnit}, which does not convert to {wantedUnit}. {remedy} "
                + $"If the file's unit is not what it means, state that, as in \"file_unit\": \"{wantedUnit}\"."
        );
    }

    private static string? GasOf(Unit unit) => unit.Dimensions.Keys.FirstOrDefault(Substances.IsSubstance);

    /// <summary>The factor that names the gas of a mass.</summary>
    private static Unit OfGas(string? gas) => gas is null ? Unit.Number(1) : Unit.Base(gas);

    /// <summary>The unit per year, if it is an amount and the wanted unit is one per year; otherwise null.</summary>
    private static Unit? PerYear(Unit given, Unit wanted)
    {
        // A year's concentration or temperature is a state, and no amount that came in that year.
        bool isAmount = !given.Dimensions.Keys.Any(dimension => dimension is Year or "ppm" or "K");
        return isAmount && wanted.Dimensions.GetValueOrDefault(Year) == -1 ? given / Unit.Parse(Year) : null;
    }

    /// <param name="reason">Null if the file says nothing against the wanted unit.</param>
    private string? DoubtOfUnconverted(string? reason, string wantedUnit) =>
        reason is null
            ? null
            : $"{Subject} {reason}. Its values are taken to be in {wantedUnit}, and are not converted. "
                + "State the unit that they are really in under \"file_unit\".";

    private string? FindOtherMention(string wantedUnit)
    {
        if (Unit.TryParse(wantedUnit) is not { } wanted)
        {
            return null;
        }

        double? FactorFrom(string mention)
        {
            Unit mentioned = Unit.Parse(mention);
            return conversions.FindFactor(PerYear(mentioned, wanted) ?? mentioned, wanted);
        }

        string name = series.FullName ?? "";
        string[] mentions = [.. UnitMentions.FindIn(name), .. series.Block.UnitsMentioned];
        if (mentions.Any(mention => FactorFrom(mention) is > 1 - Rounding and < 1 + Rounding))
        {
            return null;
        }

        if (mentions.FirstOrDefault(mention => FactorFrom(mention) is not null) is { } other)
        {
            return $"has no unit of its own, but the file speaks of {other}";
        }

        return UnitMentions.SuggestsUnit(name) ? "seems to have a unit in its name that couple cannot read" : null;
    }

    private FileFactor WithDoubtOfGuess(FileFactor found, string wantedUnit) =>
        found with
        {
            Doubt =
                $"{Subject} is converted from {fileUnit} to {wantedUnit}, but its unit is a guess from its name or "
                + $"from a note. State it, as in \"file_unit\": \"{fileUnit}\".",
        };

    private FileFactor? AsItStands(Unit given, Unit wanted) =>
        conversions.FindFactor(given, wanted) is { } factor ? new FileFactor(factor) : null;

    private FileFactor? AsYearlyAmount(Unit given, Unit wanted)
    {
        if (PerYear(given, wanted) is not { } perYear || conversions.FindFactor(perYear, wanted) is not { } factor)
        {
            return null;
        }

        log.Information("{Subject} is in {Unit}, and each value is taken as one year's amount", Subject, fileUnit);
        if (!series.Variable.Contains("cumul", StringComparison.OrdinalIgnoreCase))
        {
            return new FileFactor(factor);
        }

        return new FileFactor(
            factor,
            $"{Subject} sounds like a running total, but is taken as each year's own amount. "
                + $"If that is right, state \"file_unit\": \"{fileUnit}/yr\"."
        );
    }

    /// <summary>
    /// For a mass that names no gas, a gas that the engine knows nothing of, or the carbon in a gas other than CO2.
    /// </summary>
    private FileFactor? AsWantedGas(Unit given, Unit wanted, string wantedUnit)
    {
        string? givenGas = GasOf(given);
        string? wantedGas = GasOf(wanted);
        Unit? carbonOfGas = givenGas == Carbon ? Unit.TryParse($"{wantedGas}-{Carbon}") : null;
        bool isOpenToDoubt = givenGas is null || !Substances.IsCommon(givenGas) || carbonOfGas is not null;
        if (!isOpenToDoubt || !given.Dimensions.TryGetValue(Mass, out int power))
        {
            return null;
        }

        Unit renamed = given * ((carbonOfGas ?? OfGas(wantedGas)) / OfGas(givenGas)).Pow(power);
        if (conversions.FindFactor(PerYear(renamed, wanted) ?? renamed, wanted) is not { } factor)
        {
            return null;
        }

        if (wantedGas is null)
        {
            return new FileFactor(factor);
        }

        string meaning = carbonOfGas is null ? wantedGas : $"the carbon in {wantedGas}";
        string example = carbonOfGas is null ? wantedUnit : wantedUnit.Replace(wantedGas, $"{wantedGas}-{Carbon}");
        return new FileFactor(
            factor,
            $"{Subject} is in {fileUnit}, which is taken for a mass of {meaning}. "
                + $"State what the file's values are in under \"file_unit\", in a form such as \"{example}\"."
        );
    }
}
