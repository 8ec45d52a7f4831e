namespace CouplingEngine.Engine.Tests.Regions;

public class RiceWarmingTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public async Task Own_warming_under_the_usual_pattern_changes_no_result(double baseline)
    {
        string setBaseline = $"modules.pattern.baseline_temperature={baseline}";
        StudyResult own = await TestEngine.RunAsync("rice2010", "pattern", setBaseline);
        StudyResult global = await TestEngine.RunAsync("rice2010", "pattern", "modules.damage.warming=global");

        Assert.Equal(global.Value("welfare"), own.Value("welfare"), 1e-9);
        Assert.Equal(global.Value("loss_share[Russia]", 2105), own.Value("loss_share[Russia]", 2105), 1e-13);

        double usualWarming = own.Value("warming_factor[Russia]") * (own.Value("temperature", 2105) - baseline);
        Assert.Equal(usualWarming, own.Value("regional_warming[Russia]", 2105), 1e-12);
    }

    [Fact]
    public async Task A_region_that_warms_more_than_usual_loses_more()
    {
        // Against a stated factor of 1, all of the pattern's amplification is unusual.
        StudyResult result = await TestEngine.RunAsync(
            "rice2010",
            "pattern",
            "modules.regional_warming.warming_factor=1",
            "modules.damage.coasts=false",
            "modules.damage.damage_quadratic=0.001"
        );

        double expected = 0.001 * Math.Pow(1.14663691 * result.Value("temperature", 2105), 2);
        Assert.Equal(expected, result.Value("damage_index[Russia]", 2105), 1e-9);
    }

    /// <summary>The test climate warms the south by half the mean, and the north by one and a half times.</summary>
    [Theory]
    [InlineData(""" "region_map": [[1], [2]] """, 1.5, 0.5)]
    [InlineData(""" "region_map": [[0, 2], [1, 0], [2, 0]] """, 1, 1)]
    [InlineData(""" "region_map": [[1, 1], [1, 2]] """, 3.5 / 3, 0.5)]
    [InlineData(
        """ "region_map": [[3, 3], [1, 2]], "map_areas": ["B", "x", "y"], "region_areas": { "A": ["x", "y"] } """,
        3.5 / 3,
        0.5
    )]
    public async Task A_regions_warming_is_the_mean_over_its_area(string keys, double factorOfA, double factorOfB)
    {
        StudyResult result = await TestEngine.RunJsonAsync(Config(keys));

        double mean = result.Value("temperature", 2020);
        Assert.Equal(factorOfA * mean, result.Value("regional_warming[A]", 2020), 1e-12);
        Assert.Equal(factorOfB * mean, result.Value("regional_warming[B]", 2020), 1e-12);
    }

    [Theory]
    [InlineData("", "the map has no area 'A'. List under 'region_areas' which of US, EU")]
    [InlineData(""" "region_areas": { "A": ["US"], "B": ["US"] } """, "the area 'US' is in A already")]
    [InlineData(""" "region_areas": { "C": ["US"] } """, "'C' is no region")]
    [InlineData(""" "region_map": [[1, 2], [1]] """, "rows of equal length")]
    [InlineData(""" "region_map": [[1, 3]] """, "the map has the number 3, but there are 2 areas")]
    [InlineData(""" "region_map": [[1, 0]] """, "no cell of the map belongs to B")]
    public void A_map_that_does_not_fit_the_regions_is_refused(string keys, string message)
    {
        var error = Assert.Throws<InputException>(() => TestEngine.Model(Config(keys)));

        Assert.Contains(message, error.Message);
    }

    private static string Config(string keys) =>
        $$"""
            {
              "version": 1,
              "time": { "start": 2000, "step": 10, "end": 2020 },
              "dimensions": { "region": ["A", "B"] },
              "modules": {
                "climate": { "use": "test.plain_climate" },
                "regions": { {{keys}} {{(keys.Length > 0 ? "," : "")}} "use": "impact.regional_warming" }
              },
              "inputs": { "concentration": { "unit": "GtC", "values": 1470 } },
              "study": { "kind": "simulate" }
            }
            """;
}
