using CouplingEngine.Contracts;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Dimensions;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Reports;

/// <summary>
/// Gives the common results of a case the names and units of the scenario databases: those of the IAMC's common
/// definitions, and for the climate those of the AR6 climate diagnostics.
/// </summary>
internal sealed class IamcTemplate(CaseResult studyCase)
{
    private const string TemplateMoney = "USD_2010";

    /// <summary>The databases count warming from 1850-1900.</summary>
    private const int LatestPreindustrialYear = 1900;

    private static readonly (string Quantity, string Variable, string Unit)[] Definitions =
    [
        (SharedQuantities.TotalEmissions, "Emissions|CO2", "Mt CO2/yr"),
        ("emissions_industrial", "Emissions|CO2|Energy and Industrial Processes", "Mt CO2/yr"),
        ("land_emissions", "Emissions|CO2|AFOLU", "Mt CO2/yr"),
        ("emissions_ch4", "Emissions|CH4", "Mt CH4/yr"),
        ("emissions_n2o", "Emissions|N2O", "kt N2O/yr"),
        (SharedQuantities.Concentration, "Atmospheric Concentrations|CO2", "ppm"),
        ("concentration_ch4", "Atmospheric Concentrations|CH4", "ppb"),
        ("concentration_n2o", "Atmospheric Concentrations|N2O", "ppb"),
        (SharedQuantities.Forcing, "Effective Radiative Forcing", "W/m^2"),
        (SharedQuantities.Temperature, "Surface Temperature (GSAT)", "K"),
        (SharedQuantities.Population, "Population", "million"),
        ("output_net", "GDP|MER", $"billion {TemplateMoney}/yr"),
        (SharedQuantities.Consumption, "Consumption", $"billion {TemplateMoney}/yr"),
        (SharedQuantities.CarbonPrice, "Price|Carbon", $"{TemplateMoney}/t CO2"),
    ];

    private static readonly ConfigNode Nowhere = ConfigNode.Empty(new Origin("iamc.csv"));

    private readonly UnitConversions _conversions = studyCase.Model?.Conversions ?? new UnitConversions();

    private readonly Quantity[] _firstElements =
    [
        .. (studyCase.Model?.Quantities ?? [])
            .Where(quantity => quantity.Element is not null)
            .DistinctBy(element => element.FullBaseName),
    ];

    /// <summary>A copy of each series that the template defines, unless a result has that name already.</summary>
    /// <param name="rows">Those of one region, without its label.</param>
    public IEnumerable<ResultRow> Translate(IEnumerable<ResultRow> rows)
    {
        ILookup<string, ResultRow> byName = rows.ToLookup(row => row.Variable);
        foreach (var (name, variable, unit) in Definitions)
        {
            Quantity? quantity = FindQuantity(name);
            if (byName.Contains(variable) || quantity?.Port?.BaselineYear > LatestPreindustrialYear)
            {
                continue;
            }

            // A quantity that has the name as its alias stands in the results under its own.
            string label = quantity is null || byName.Contains(name) ? name : NameInResults(quantity);
            foreach (IGrouping<string, ResultRow> series in byName[label].GroupBy(row => row.Unit))
            {
                foreach (ResultRow row in Convert(series, variable, unit))
                {
                    yield return row;
                }
            }
        }
    }

    /// <summary>The world's quantity of a name, or else any one element of it.</summary>
    private Quantity? FindQuantity(string name)
    {
        if (studyCase.Model?.FindByLabel(name) is { } ofWorld)
        {
            return ofWorld;
        }

        Quantity[] matches = Array.FindAll(_firstElements, element => element.BaseNames.Contains(name));
        return matches.Length == 1 ? matches[0] : null;
    }

    private string NameInResults(Quantity quantity)
    {
        string name = studyCase.Model!.LabelOf(quantity);
        return quantity.Element is null ? name : IndexedName.Parse(name).Name;
    }

    /// <summary>A unit's currency and price year as the template spells them; null if it has none.</summary>
    private static string? MoneyIn(string unit)
    {
        string? money = Unit.Parse(unit).Dimensions.Keys.FirstOrDefault(UnitConversions.IsPriceYear);
        return money is null ? null : $"{money[..^4]}_{money[^4..]}";
    }

    /// <summary>No rows, where the result is not what its name suggests.</summary>
    /// <param name="series">Rows with their unit as the key.</param>
    private IEnumerable<ResultRow> Convert(IGrouping<string, ResultRow> series, string variable, string templateUnit)
    {
        // Money stays in its own price year unless the config says what it is worth in the template's.
        string unit = templateUnit;
        double? factor = Factor(series.Key, unit);
        if (factor is null && IsUnit(series.Key) && MoneyIn(series.Key) is { } ownMoney)
        {
            unit = templateUnit.Replace(TemplateMoney, ownMoney);
            factor = Factor(series.Key, unit);
        }

        if (factor is null)
        {
            return [];
        }

        return series.Select(row => row with { Variable = variable, Unit = unit, Value = factor.Value * row.Value });
    }

    private bool IsUnit(string text) => Factor(text, $"({text})") is not null;

    private double? Factor(string from, string to)
    {
        try
        {
            return _conversions.Factor(from, to, Nowhere, subject: from);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
