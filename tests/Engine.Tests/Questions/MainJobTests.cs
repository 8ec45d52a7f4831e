using CouplingEngine.Engine.Tests.Shipping;

namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>A limit on the warmed area in every decade, on the three-dimensional climate.</summary>
public class MainJobTests
{
    // From a separate computation with the same modules, which found an optimum of −41870.10.
    private const double WelfareWithoutLimit = -41601.339;
    private const double LeastWelfare = -41871.5;

    [Fact]
    public void The_first_command_of_the_readme_runs_the_main_job() =>
        Assert.EndsWith("-- run configs/warming-limit.json", Release.Command("dotnet "));

    [Fact]
    public async Task The_main_job_keeps_its_limit_in_every_decade_in_few_climate_years()
    {
        StudyResult result = await Examples.ResultAsync("warming-limit");

        Assert.Equal(WelfareWithoutLimit, result.Value("welfare_uncapped"), 1e-3);
        Assert.InRange(result.Value("welfare"), LeastWelfare, WelfareWithoutLimit);
        Assert.InRange(result.Value("climate_years"), 300, 2500);
        Assert.Equal(30, result.Series("cap").Length);
        Assert.Equal("step responses", result.Notes["slopes"]);
        Assert.Empty(result.Warnings);
        Assert.Matches(
            @"^Keeping .* 2\.5 °C or more above 1995 at or below 50% .* costs .* trillion USD1990",
            result.Summary
        );

        double[] areas = (await ClimateAloneAsync(result)).Series("area_over_threshold");

        Assert.Equal(31, areas.Length);
        Assert.InRange(areas.Max(), 0.49, 0.5);
    }

    /// <summary>A run that shares nothing with the study but the path of carbon.</summary>
    private static Task<StudyResult> ClimateAloneAsync(StudyResult policy)
    {
        IEnumerable<string> carbon = policy
            .Rows.Where(row => row.Variable == "carbon_atmosphere")
            .Select(row => $"\"{row.Year}\": {row.Value}");
        return TestEngine.RunJsonAsync(
            $$"""
            {
              "version": 1,
              "time": { "start": 1995, "end": 2295, "step": 10 },
              "modules": {
                "climate": { "use": "climate.goldstein", "preset": "drouet", "step": 10 },
                "impact": { "use": "impact.area_over_threshold", "threshold": 2.5 }
              },
              "conversions": { "GtC/ppm": {{735.0 / 360}} },
              "inputs": { "concentration": { "unit": "GtC", "values": { {{string.Join(", ", carbon)}} } } }
            }
            """
        );
    }
}
