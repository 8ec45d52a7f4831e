namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>The experiment of Drouet et al. (2004), on the three-dimensional climate.</summary>
public class DrouetTests
{
    [Fact]
    public async Task The_papers_policy_meets_its_limit_on_straight_lines_alone_and_the_run_says_so()
    {
        StudyResult result = await Examples.ResultAsync("oracle-goldstein");

        double seen = result.Value("area_over_threshold", 2195);
        double actual = result.Value("area_over_threshold_actual", 2195);
        Assert.InRange(seen, 0.49, 0.5);
        Assert.InRange(result.Value("climate_years"), 200, 2500);

        // The two quirks: the climate reads each cap ten years late, and the economy runs above the line that it saw.
        Assert.Equal(result.Value("cap", 2185), result.Value("carbon_atmosphere_seen", 2195));
        Assert.Equal(result.Value("cap", 2185), result.Value("carbon_atmosphere", 2185), 1e-4);
        Assert.True(actual > 0.5);
        Assert.Contains("own path breaks the limit on warming_quantile", Assert.Single(result.Warnings).Message);

        string firstSentence = result.Summary.Split(". ")[0];
        Assert.Contains($"{100 * seen:G3}% on straight lines", firstSentence);
        Assert.Contains($"{100 * actual:G3}% on the policy's own path", firstSentence);
        Assert.Contains("above 1995", firstSentence);
        Assert.Contains("trillion USD1990 in present value", firstSentence);
    }
}
