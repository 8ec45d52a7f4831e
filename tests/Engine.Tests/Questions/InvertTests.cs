namespace CouplingEngine.Engine.Tests.Questions;

public class InvertTests
{
    private const string Config = "emissions-for-550ppm";

    [Theory]
    [InlineData("retention", 0.64)]
    [InlineData("single-lifetime", 1)]
    public async Task A_level_concentration_needs_emissions_that_replace_the_decay(string caseName, double retention)
    {
        double decay = (550 * 2.13 - 590) / 120;

        StudyResult result = await Examples.ResultAsync(Config, caseName);

        Assert.Equal(decay / retention, result.Value("emissions_total", 2150), 1e-7);
    }

    [Theory]
    [InlineData("""modules.carbon={"use":"carbon.impulse_response"}""")]
    [InlineData("""modules.carbon={"use":"carbon.three_box"}""")]
    [InlineData("""modules={"carbon":{"use":"carbon.weakening_sinks"},"climate":{"use":"climate.thermal_boxes"}}""")]
    public async Task Any_carbon_cycle_follows_the_path(string modules)
    {
        StudyResult result = await TestEngine.RunAsync(Config, "impulse-response", modules);

        Assert.Equal(490 * 2.13, result.Value("carbon_atmosphere", 2050), 1e-6);
        Assert.Equal(550 * 2.13, result.Value("carbon_atmosphere", 2200), 1e-6);
    }
}
