using static CouplingEngine.Engine.Tests.Dimensions.ThreeRegions;

namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>A pulse's cost against the derivatives of welfare, which a simulation gives.</summary>
public class StudySocialCostTests
{
    private const string Ramsey = """{ "time_preference": 0.015, "inequality_aversion": 1.5 }""";

    [Fact]
    public async Task A_region_s_cost_by_its_own_discounting_is_its_regional_scc()
    {
        StudyResult simulated = await RunAsync(Simulate);
        foreach (string label in Labels)
        {
            StudyResult pulsed = await RunAsync(Study(Ramsey, $""" "consumption": "consumption[{label}]" """));
            double expected = ValueOf(simulated, $"regional_scc[{label}]", 2015);
            Assert.Equal(expected, ValueOf(pulsed, "scc_ramsey_1.5pct_1.5", 2015), 1e-4 * expected);
        }
    }

    [Fact]
    public async Task The_world_s_cost_is_the_scc_where_a_dollar_counts_alike_everywhere()
    {
        string[] linearUtility = ["modules.economy.inequality_aversion=0", "modules.economy.welfare_weight=1"];
        StudyResult simulated = await RunAsync(Simulate, linearUtility);
        StudyResult pulsed = await RunAsync(
            Study("""{ "rate": 0.015 }""", """ "responses": ["capital[Rich]"] """),
            linearUtility
        );

        double expected = ValueOf(simulated, "scc", 2015);
        Assert.Equal(expected, ValueOf(pulsed, "scc_1.5pct", 2015), 1e-4 * expected);
        Assert.True(ValueOf(pulsed, "delta_capital_pulse2015[Rich]", 2095) < 0);
    }

    [Fact]
    public async Task The_summary_says_that_discounting_by_the_mean_differs() =>
        Assert.Contains("differs from the scc", (await RunAsync(Study(Ramsey, """ "pulse": 1 """))).Summary);

    [Theory]
    [InlineData(""" "losses": { "own": "loss_share[Rich]" } """, "Set \"consumption\" to \"consumption[Rich]\"")]
    [InlineData(""" "losses": { "own": "loss_share" } """, "Pick it, as in loss_share[Rich]")]
    [InlineData(""" "consumption": "consumption_per_capita[Rich]" """, "is per head")]
    public void A_loss_that_is_no_sum_of_money_is_refused(string keys, string remedy) =>
        Assert.Contains(remedy, ErrorOf(Study(Ramsey, keys)));

    private static string Study(string discount, string keys) =>
        $$"""{ "kind": "social_cost", "years": [2015], "unit": "MtC", "discount": [{{discount}}], {{keys}} }""";
}
