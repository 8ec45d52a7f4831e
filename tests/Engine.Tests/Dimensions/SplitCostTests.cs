using static CouplingEngine.Engine.Tests.Dimensions.ThreeRegions;

namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>Social costs by label, and equity weights, in an economy that has no sectors.</summary>
public class SplitCostTests
{
    private const string Cost = "scc_ramsey_1.5pct_1.5";
    private const string Ramsey = """{ "time_preference": 0.015, "inequality_aversion": 1.5 }""";

    [Fact]
    public async Task The_parts_add_up_over_regions_and_over_years()
    {
        StudyResult result = await RunAsync(Study(""" "pulse": 1 """));
        double total = ValueOf(result, Cost, 2015);
        Assert.Equal(total, Labels.Sum(label => ValueOf(result, $"{Cost}[{label}]", 2015)), 1e-12 * total);
        Assert.Equal(total, result.Series("scc_part_ramsey_1.5pct_1.5_pulse2015").Sum(), 1e-12 * total);
        Assert.Contains(result.Charts, chart => chart.Title.Contains("by region") && chart.ByLabel is not null);
    }

    /// <summary>With itself as the reference, a region's weights are those of its own Ramsey rule.</summary>
    [Fact]
    public async Task Equity_weights_turn_each_region_s_own_cost_into_the_money_of_the_reference()
    {
        StudyResult simulated = await RunAsync(Simulate);
        StudyResult weighted = await RunAsync(Study(""" "equity": { "reference": "Rich" } """));
        foreach (string label in Labels)
        {
            double expected =
                ValueOf(simulated, $"regional_scc[{label}]", 2015) * Math.Pow(PerHead("Rich") / PerHead(label), 1.5);
            Assert.Equal(expected, ValueOf(weighted, $"{Cost}[{label}]", 2015), 1e-4 * expected);
        }

        Assert.Contains("with Rich as the reference", weighted.Summary);
        Assert.Contains("Rich", weighted.Notes["equity"]);

        double PerHead(string label) =>
            ValueOf(simulated, $"consumption[{label}]", 2015) / ValueOf(simulated, $"population[{label}]", 2015);
    }

    [Theory]
    [InlineData(""" "equity": { "reference": "Rch" } """, "there is no region 'Rch'. Did you mean 'Rich'?")]
    [InlineData(""" "equity": { "reference": "World", "level": "continent" } """, "Choose region.")]
    [InlineData(""" "equity": { "reference": "World", "basis": "income" } """, "need 'gdp' for each region")]
    [InlineData(
        """ "equity": { "reference": "World" }, "consumption": "consumption[Rich]" """,
        "in each country or region"
    )]
    public void Weights_that_cannot_be_formed_are_refused(string keys, string message) =>
        Assert.Contains(message, ErrorOf(Study(keys)));

    [Fact]
    public void Weights_need_an_inequality_aversion() =>
        Assert.Contains(
            "need an inequality aversion",
            ErrorOf(Study(""" "equity": { "reference": "World" } """, """{ "rate": 0.02 }"""))
        );

    private static string Study(string keys, string discount = Ramsey) =>
        $$"""{ "kind": "social_cost", "years": [2015], "unit": "MtC", "discount": [{{discount}}], {{keys}} }""";
}
