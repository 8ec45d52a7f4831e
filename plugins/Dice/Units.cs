namespace CouplingEngine.Plugins.Dice;

/// <summary>The economy's units, which follow its settings <c>price_year</c> and <c>emissions_in</c>.</summary>
internal static class Units
{
    public const string Money = "trillion USD{price_year}";
    public const string MoneyFlow = Money + "/yr";
    public const string Emissions = "Gt{emissions_in}/yr";
    public const string Price = "USD{price_year}/t{emissions_in}";
}
