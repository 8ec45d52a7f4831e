namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>The experiment of Drouet et al. (2004), on the three-dimensional climate.</summary>
public class MainJobTests
{
    private const string Variants = "oracle-goldstein-variants";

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

    [Fact]
    [Trait("Category", "Reproduction")]
    public async Task Every_variant_meets_its_limits_and_the_cold_start_agrees_with_the_warm()
    {
        var cases = (await Experiment.Load(Repository.Config(Variants)).RunAsync()).Cases.ToDictionary(subject => subject.Name, subject => subject.Result);
        foreach (var (name, result) in cases)
        {
            double limit = name.StartsWith("limit-", StringComparison.Ordinal) ? double.Parse(name["limit-".Length..]) : 0.5;
            Assert.InRange(result.Series("area_over_threshold")[^1], name is "overturning" or "limit-1.0" ? 0 : limit - 0.01, limit);
        }

        Assert.Equal(1, cases["cold-start"].Value("policy_cost") / cases["paper"].Value("policy_cost"), 0.01);
        Assert.InRange(cases["19-milestones"].Value("climate_years"), 200, 8000);
        Assert.True(cases["overturning"].Value("atlantic_overturning", 2195) >= 21.9);

        double[] carbon = cases["250-years"].Series("carbon_atmosphere"), costs = [.. cases.Where(subject => subject.Key.StartsWith("limit-", StringComparison.Ordinal)).Select(subject => subject.Value.Value("policy_cost"))];
        Assert.All(carbon.Zip(carbon.Skip(1)), pair => Assert.True(pair.Second >= pair.First - 1e-6));
        Assert.Equal(costs.OrderDescending(), costs);
    }
}
