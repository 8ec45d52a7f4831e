namespace CouplingEngine.Contracts;

/// <summary>
/// The names of the quantities whose meaning all modules share. Studies, checks and charts look for them, so a module
/// that gives one of these things should give it under this name.
/// </summary>
/// <remarks>Each has its usual unit here. A port may have any unit that converts to it.</remarks>
public static class SharedQuantities
{
    /// <summary>What the world consumes. A social cost is the loss of it that an emission causes.</summary>
    /// <value>A flow, in <c>trillion USD{price_year}/yr</c>.</value>
    public const string Consumption = "consumption";

    /// <summary>The world's population, by which Ramsey discounting finds consumption per head.</summary>
    /// <value>A stock, in <c>million</c>.</value>
    public const string Population = "population";

    /// <summary>The sum of discounted utility, which an optimization usually maximizes.</summary>
    /// <value>A scalar, in <c>utility</c>.</value>
    public const string Welfare = "welfare";

    /// <summary>Each region's own welfare, in units that can be added across regions.</summary>
    /// <value>A scalar, in <c>utility</c>.</value>
    public const string RegionalWelfare = "regional_welfare";

    /// <summary>The share of gross output that climate change destroys, between 0 and 1.</summary>
    /// <value>A stock, in <c>1</c>.</value>
    public const string LossShare = "loss_share";

    /// <summary>Output before climate damages. Equity weights by income are based on it.</summary>
    /// <value>A flow, in <c>billion USD{price_year}/yr</c>.</value>
    public const string Gdp = "gdp";

    /// <summary>
    /// What a module takes off consumption: the sum of the sectors, named <c>damage_SECTOR</c>, that it reads or gives.
    /// </summary>
    /// <value>A flow, in <c>billion USD{price_year}/yr</c>.</value>
    public const string TotalDamage = "damage_total";

    /// <summary>What the name of a sector's damage begins with, as in <c>damage_energy</c>.</summary>
    /// <value>A flow, in <c>billion USD{price_year}/yr</c>.</value>
    public const string DamagePrefix = "damage_";

    /// <summary>The marginal cost of abatement.</summary>
    /// <value>A flow, in <c>USD{price_year}/tCO2</c>.</value>
    public const string CarbonPrice = "carbon_price";

    /// <summary>The social cost of carbon. Studies compute it, and no module needs to give it.</summary>
    /// <value>A flow, in <c>USD{price_year}/tCO2</c>.</value>
    public const string SocialCost = "scc";

    /// <summary>The part of the social cost that each region bears, by its own welfare. Studies compute it.</summary>
    /// <value>A flow, in <c>USD{price_year}/tCO2</c>.</value>
    public const string RegionalSocialCost = "regional_scc";

    /// <summary>Emissions of CO2 from all sources, land use included.</summary>
    /// <value>A flow, in <c>GtC/yr</c>.</value>
    public const string TotalEmissions = "emissions_total";

    /// <summary>Emissions of the gases other than CO2 that a policy can abate.</summary>
    /// <value>A flow, in <c>GtCO2e/yr</c>.</value>
    public const string OtherEmissions = "emissions_other";

    /// <summary>CO2 in the atmosphere. The engine converts between ppm and GtC.</summary>
    /// <value>A stock, in <c>ppm</c>.</value>
    public const string Concentration = "concentration";

    /// <summary>Carbon in the atmosphere, as a carbon cycle gives it with the alias <c>concentration</c>.</summary>
    /// <value>A stock, in <c>GtC</c>.</value>
    public const string AtmosphericCarbon = "carbon_atmosphere";

    /// <summary>Total radiative forcing.</summary>
    /// <value>A stock, in <c>W/m2</c>.</value>
    public const string Forcing = "forcing";

    /// <summary>The forcing of everything but CO2, as the run's scenario prescribes it.</summary>
    /// <value>A stock, in <c>W/m2</c>.</value>
    public const string OtherForcing = "other_forcing";

    /// <summary>Forcing that a module computes, on top of that of CO2 and <c>other_forcing</c>.</summary>
    /// <value>A stock, in <c>W/m2</c>.</value>
    public const string AddedForcing = "added_forcing";

    /// <summary>Global mean surface warming, since before industry unless the output states a baseline year.</summary>
    /// <value>A stock, in <c>K</c>.</value>
    public const string Temperature = "temperature";

    /// <summary>Global mean surface warming above the mean of some years, whose middle the output states.</summary>
    /// <value>A stock, in <c>K</c>.</value>
    public const string RebasedTemperature = "rebased_temperature";

    /// <summary>Surface warming in each cell of a grid.</summary>
    /// <value>A field, in <c>K</c>.</value>
    public const string Warming = "warming";

    /// <summary>Precipitation in each cell of a grid.</summary>
    /// <value>A field, in <c>m/yr</c>.</value>
    public const string Rainfall = "rainfall";

    /// <summary>The share of the globe that warms by its module's parameter <c>threshold</c> or more.</summary>
    /// <value>A stock, in <c>1</c>.</value>
    public const string AreaOverThreshold = "area_over_threshold";

    /// <summary>
    /// The warming reached on the share of the globe that is its module's parameter <c>area_limit</c>.
    /// </summary>
    /// <value>A stock, in <c>K</c>.</value>
    public const string WarmingQuantile = "warming_quantile";
}
