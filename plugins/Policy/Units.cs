namespace CouplingEngine.Plugins.Policy;

/// <summary>The units of the policies, which follow their setting <c>price_year</c>.</summary>
internal static class Units
{
    public const string MoneyFlow = "trillion USD{price_year}/yr";
    public const string Emissions = "GtC/yr";
    public const string Price = "USD{price_year}/tC";
}
