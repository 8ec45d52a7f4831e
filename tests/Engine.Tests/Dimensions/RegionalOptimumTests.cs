namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>The study <c>optimize</c> on three regions.</summary>
public class RegionalOptimumTests
{
    private const string Optimize = """study={"kind":"optimize","maximize":"welfare"}""";

    private static readonly string[] Regions = ["Rich", "Emerging", "Developing"];

    [Theory]
    [InlineData("emissions_industrial[Emerging]", "emissions_industrial[Emerging]")]
    [InlineData("emissions_industrial", "emissions_industrial")]
    [InlineData("emissions_industrial[*]", "emissions_industrial[Rich]", "emissions_industrial[Emerging]")]
    public async Task A_limit_binds_one_region_the_total_or_each_region(string limited, params string[] binding)
    {
        StudyResult result = await RunAsync($$$"""study.limits=[{"quantity":"{{{limited}}}","max":{"2035":1.5}}]""");

        Assert.All(binding, variable => Assert.Equal(1.5, result.Value(variable, 2035), tolerance: 1e-6));
    }

    [Fact]
    public async Task Iterated_negishi_weights_give_all_regions_one_price()
    {
        StudyResult result = await Examples.ResultAsync("rice-three-regions", "negishi");

        Assert.All(Regions, region =>
            Assert.Equal(1, result.Value($"carbon_price[{region}]", 2055) / result.Value("scc", 2055), tolerance: 1e-4)
        );
    }

    [Fact]
    public async Task A_first_stage_settles_the_control_of_every_region()
    {
        StudyResult first = await RunAsync("modules.climate.sensitivity=2");
        StudyResult second = await RunAsync(
            """study.first={"with":{"modules.climate.sensitivity":2},"keep":"control_rate"}"""
        );

        Assert.All(Regions, region =>
            Assert.Equal(first.Series($"control_rate[{region}]"), second.Series($"control_rate[{region}]"))
        );
    }

    [Fact]
    public async Task The_summary_names_a_given_control_once_and_none_that_follows_a_chosen_price()
    {
        StudyResult result = await Examples.ResultAsync("rice2010", "uniform-price");

        Assert.StartsWith("With savings_rate given from 2015 to 2595, optimizing", result.Summary);
    }

    [Theory]
    [InlineData("Did you mean 'economy.welfare_weight'", """{"economy.welfare_wieght":"negishi_weight"}""")]
    [InlineData("has a value for each region", """{"economy.welfare_weight":"temperature"}""")]
    [InlineData("takes one number for the whole run", """{"economy.time_preference":"temperature"}""")]
    public async Task A_key_that_cannot_take_an_output_is_refused(string message, string iterate)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => RunAsync($"study.iterate={iterate}"));

        Assert.Contains(message, error.Message);
    }

    private static Task<StudyResult> RunAsync(params string[] changes) =>
        TestEngine.RunAsync("rice-three-regions", "nash", [Optimize, .. changes]);
}
