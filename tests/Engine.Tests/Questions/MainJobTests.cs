namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>The experiment of Drouet et al. (2004), on the three-dimensional climate.</summary>
public class MainJobTests
{
    [Fact]
    public async Task The_main_job_ends_just_within_its_limit_in_few_climate_years()
    {
        StudyResult result = await Lab.RunAsync("oracle-goldstein", "default");
        Assert.InRange(result.Value("area_over_threshold", 2195), 0.49, 0.5);
        Assert.InRange(result.Value("climate_years"), 200, 2500);

        // The two quirks: the climate reads each cap ten years late, and the economy runs above the line that it saw.
        Assert.Equal(result.Value("cap", 2185), result.Value("carbon_atmosphere_seen", 2195));
        Assert.Equal(result.Value("cap", 2185), result.Value("carbon_atmosphere", 2185), 1e-4);
        Assert.True(result.Value("area_over_threshold_actual", 2195) > result.Value("area_over_threshold", 2195));
    }
}
