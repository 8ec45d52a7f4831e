namespace CouplingEngine.Plugins.Give;

/// <summary>The ports that several modules have. With one unit and kind, they connect without a copy.</summary>
internal static class ByCountry
{
    public const string MoneyUnit = "billion USD{price_year}/yr";
    public const string PerHeadUnit = "USD{price_year}/yr";
    public const string PeopleUnit = "million";

    public const double PeoplePerMillion = 1e6;
    public const double DollarsPerBillion = 1e9;

    /// <summary>Dollars per head for each billion dollars over a million people.</summary>
    public const double ToDollarsPerHead = DollarsPerBillion / PeoplePerMillion;

    public static Setting<int> PriceYear() =>
        new("price_year", "The year whose prices all money is in.") { Min = 1900, Max = 2100 };

    public static Indexed<Input> Gdp() => MoneyInput(SharedQuantities.Gdp, "Output before climate damages.");

    public static Indexed<Input> Population() =>
        new(Dimension.Country, new Input(SharedQuantities.Population, PeopleUnit, QuantityKind.Stock, "Population."))
        {
            AddsUp = true,
        };

    public static Indexed<Input> MoneyInput(string name, string description) =>
        new(Dimension.Country, new Input(name, MoneyUnit, QuantityKind.Flow, description)) { AddsUp = true };

    public static Indexed<Output> MoneyOutput(string name, string description, Dimension? sharedOutFrom = null) =>
        new(Dimension.Country, new Output(name, MoneyUnit, QuantityKind.Flow, description))
        {
            AddsUp = true,
            SharedOutFrom = sharedOutFrom,
        };

    public static Input Temperature() =>
        new(SharedQuantities.Temperature, "K", QuantityKind.Stock, "Global warming since 1750.")
        {
            BaselineYear = 1750,
        };
}
