namespace CouplingEngine.Plugins.Rice;

/// <summary>The economy's units, which follow its setting <c>price_year</c>.</summary>
internal static class Units
{
    public const string Money = "trillion USD{price_year}";
    public const string MoneyFlow = Money + "/yr";
    public const string MoneyPerHead = "thousand USD{price_year}/yr";
    public const string Emissions = "GtC/yr";
    public const string Price = "USD{price_year}/tC";

    /// <summary>Trillions over billions of people are thousands a head, and population is in millions.</summary>
    public const double MillionsPerBillion = 1000;
}
