namespace CouplingEngine.Engine.Tests.Regions;

public class RiceTests
{
    private const string Rice = "rice2010";
    private const string Simulate = """study={ "kind": "simulate" }""";

    public static TheoryData<string> Published { get; } = ReferenceFile.Cases("rice/published.csv");

    public static TheoryData<string> Computed { get; } = ReferenceFile.Cases("rice/computed.csv");

    [Theory]
    [MemberData(nameof(Published))]
    public Task A_case_meets_the_workbook(string caseName) => AssertMetAsync("rice/published.csv", caseName);

    [Theory]
    [MemberData(nameof(Computed))]
    public Task A_case_meets_the_separate_implementation(string caseName) =>
        AssertMetAsync("rice/computed.csv", caseName);

    [Fact]
    public async Task A_tax_in_one_region_sets_its_price_and_no_other()
    {
        StudyResult result = await SimulateAsync("modules.economy.carbon_tax[EU]=100");

        Assert.Equal(100, result.Value("carbon_price[EU]", 2055), 1e-9);
        Assert.Equal(0, result.Value("carbon_price[US]", 2055));
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("'carbon_tax' is not met", "economy.carbon_tax=100", "economy.control_rate[China]=0.2")]
    [InlineData("'welfare_scale' does not fit", "economy.inequality_aversion=2")]
    [InlineData("the loss share falls as warming rises", "damage.damage_quadratic[India]=0.03")]
    [InlineData("no 'negishi_factor' for EU", "economy.negishi_factor[EU]=null")]
    public async Task Doubtful_numbers_get_a_warning(string message, params string[] keys)
    {
        StudyResult result = await SimulateAsync([.. keys.Select(key => $"modules.{key}")]);

        Assert.Contains(result.Warnings, warning => warning.Message.Contains(message));
    }

    [Fact]
    public async Task Utility_is_logarithmic_at_an_aversion_of_one()
    {
        StudyResult result = await SimulateAsync(
            "modules.economy.inequality_aversion=1",
            "modules.economy.time_preference=0",
            "modules.economy.welfare_scale=1"
        );

        var periods = result.Series("population[US]").Zip(result.Series("consumption_per_capita[US]"));
        double expected = periods.Sum(period => 10 * period.First * Math.Log(period.Second));
        Assert.Equal(1, result.Value("regional_welfare[US]") / expected, 1e-12);
    }

    [Theory]
    [InlineData("""modules.carbon={ "use": "fair.co2" }""")]
    [InlineData("""modules.climate={ "use": "fair.energy_balance" }""")]
    public async Task Another_carbon_cycle_or_climate_swaps_in_by_one_line(string swap)
    {
        StudyResult result = await SimulateAsync(swap, "time.end=2105");

        // The workbook's base run has 3.65 degC.
        Assert.InRange(result.Value("temperature", 2105), 3, 4.3);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public async Task A_world_damage_function_gives_every_region_its_loss_share()
    {
        StudyResult result = await SimulateAsync(
            """modules.damage={ "use": "damage.polynomial", "preset": "2016r" }""",
            "modules.economy.connect.loss_share=damage.loss_share"
        );

        double lossShare = result.Value("damages[India]", 2105) / result.Value("output_gross[India]", 2105);
        Assert.Equal(0.00236 * Math.Pow(result.Value("temperature", 2105), 2), lossShare, 1e-12);
    }

    [Fact]
    public async Task Three_regions_from_a_table_come_near_the_twelve()
    {
        StudyResult three = await Examples.ResultAsync("rice-three-regions", "negishi");
        StudyResult twelve = await Examples.ResultAsync(Rice, "negishi");

        Assert.Equal(1, three.Value("output_gross", 2005) / twelve.Value("output_gross", 2005), 0.001);
        Assert.Equal(1, three.Value("scc", 2015) / twelve.Value("scc", 2015), 0.05);
        Assert.Equal(1, three.Value("carbon_price[Rich]", 2055) / three.Value("scc", 2055), 0.001);
    }

    [Fact]
    public async Task The_default_saving_rate_is_the_optimal_one_under_steady_growth()
    {
        StudyResult result = await TestEngine.RunJsonAsync(SteadyEconomy(""));

        // γ (x − d)/((1 + ρ)^h x^η − d), with the growth factor x and the surviving share d of a decade.
        double growth = Math.Exp(10 * 0.0033);
        double surviving = Math.Pow(0.9, 10);
        double expected = 0.3 * (growth - surviving) / (Math.Pow(1.015, 10) * Math.Pow(growth, 1.5) - surviving);
        Assert.Equal(expected, result.Value("savings_rate[All]", 2205), 1e-5);
        Assert.Equal(expected, result.Value("savings_rate[All]", 2555), 1e-12);
    }

    [Fact]
    public void Negishi_weights_for_other_regions_are_refused()
    {
        var error = Assert.Throws<InputException>(() => TestEngine.Model(SteadyEconomy(""", "weights": "negishi" """)));

        Assert.Contains("there is no 'negishi_factor' for All", error.Message);
    }

    private static string SteadyEconomy(string keys) =>
        $$"""
            {
              "version": 1,
              "dimensions": {
                "region": { "All": { "output_initial": 50, "population": 6000, "emissions_initial": 8 } }
              },
              "modules": { "economy": { "use": "rice.economy", "damages": false, "income_growth": 0.0033{{keys}} } },
              "study": { "kind": "optimize", "maximize": "welfare" }
            }
            """;

    private static Task<StudyResult> SimulateAsync(params string[] set) =>
        TestEngine.RunAsync(Rice, "cooperative", [Simulate, .. set]);

    private static async Task AssertMetAsync(string file, string caseName)
    {
        StudyResult result = await Examples.ResultAsync(Rice, ReferenceRow.NameInRun(caseName));

        Assert.True(result.Outcome == Outcome.Done, result.Summary);
        Assert.Empty(result.Warnings);
        ReferenceFile.AssertMet(result.Rows.Where(row => row.Subcase is null), file, caseName);
    }
}
