namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>
/// Each ton that the world emits costs each region a dollar of damage, and <c>leak</c> dollars besides.
/// </summary>
[Module("test.leaky_economy", "An economy that may lose more than its damages.")]
internal sealed class LeakyEconomy : GenericModule
{
    private const string Money = "billion USD2005/yr";

    private readonly Parameter _leak = new("leak", "1", "The further loss.") { Default = 0 };
    private readonly Input _emissions = new("emissions_total", "GtCO2/yr", QuantityKind.Flow, "The world's.");
    private readonly Indexed<Output> _damage = MoneyOf("damage_smoke");
    private readonly Indexed<Output> _total = MoneyOf("damage_total");
    private readonly Indexed<Output> _consumption = MoneyOf("consumption");

    [Phase]
    public void Consume<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < _damage.Count; region++)
        {
            step[_damage[region]] = step[_emissions];
            step[_total[region]] = step[_emissions];
            step[_consumption[region]] = 1000 - (1 + step[_leak]) * step[_emissions];
        }
    }

    private static Indexed<Output> MoneyOf(string name) =>
        new(Dimension.Region, new Output(name, Money, QuantityKind.Flow, "Money.")) { AddsUp = true };
}

public class SectorSumTests
{
    [Theory]
    [InlineData(0, null)]
    [InlineData(0.25, "the fall of consumption costs 0.5 USD2005/tCO2 more")]
    public async Task A_loss_outside_the_sectors_is_named(double leak, string? message)
    {
        StudyResult result = await DimensionConfig.RunAsync(
            $$"""modules.economy={ "use": "test.leaky_economy", "leak": {{leak}} }""",
            """study={ "kind": "social_cost", "years": [2002], "discount": [{ "rate": 0.03 }] }"""
        );

        Assert.Equal(2, result.Value("scc_smoke_3pct", 2002), 1e-9);
        Assert.Equal(1, result.Value("scc_3pct[South]", 2002), 1e-9);
        Assert.Equal(2, result.Value("marginal_damage_smoke", 2002), 1e-9);
        Assert.Equal(message is null ? 0 : 1, result.Warnings.Count);
        Assert.All(result.Warnings, warning => Assert.Contains(message!, warning.Message));
    }
}
