namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>Social costs that would be computed and be wrong, and sound ones that must get an answer.</summary>
public class PulseTests
{
    [Theory]
    [InlineData("industrial", "emissions_industrial")]
    [InlineData("methane", "emissions_ch4")]
    public void A_pulse_that_reaches_nothing_is_refused(string caseName, string quantity)
    {
        string refusal = FaultConfigs.Refusal($"zero-social-cost:{caseName}");
        Assert.Contains($"no path leads from '{quantity}' to 'consumption'", refusal);
    }

    [Fact]
    public async Task A_pulse_that_does_no_harm_is_named()
    {
        StudyResult result = await FaultConfigs.RunAsync("scenario", "modules.damage.quadratic=0");

        result.AssertWarning("is exactly 0");
    }

    [Fact]
    public async Task A_loss_taken_twice_is_named_and_the_advice_gives_the_plain_cost()
    {
        StudyResult twice = await FaultConfigs.RunAsync("losses-twice:named");

        twice.AssertWarning("set \"bears_damage\": false in 'economy'");

        StudyResult once = await FaultConfigs.RunAsync("losses-twice:plain");
        StudyResult advised = await FaultConfigs.RunAsync("losses-twice:named-not-borne");

        Assert.Equal(172.1, once.Headline[0].Value, 0.05);
        Assert.Equal(once.Headline[0].Value, advised.Headline[0].Value, 1e-4);
        Assert.Empty(advised.Warnings);
    }

    [Fact]
    public async Task A_negative_rate_is_named()
    {
        StudyResult result = await FaultConfigs.RunAsync("scenario", "study.discount[0].rate=-0.01");

        result.AssertWarning("negative discount rate");
    }

    [Fact]
    public async Task A_pulse_that_the_initial_state_swallows_is_named()
    {
        StudyResult result = await FaultConfigs.RunAsync(
            "dice2023:optimal",
            "outputs=null",
            "headline=null",
            """study={"kind":"social_cost","years":[2020],"until":2300,"discount":[{"rate":0.03}]}"""
        );

        result.AssertWarning("Begin study.years with 2025");
    }

    [Fact]
    public async Task A_pulse_too_small_to_tip_a_draw_is_named_and_a_large_one_prices_the_jump()
    {
        StudyResult small = await FaultConfigs.RunAsync("tipping:default-pulse");

        small.AssertWarning("Losses jump as emissions grow");

        StudyResult large = await FaultConfigs.RunAsync("tipping:large-pulse");

        Assert.Equal(151, large.Value("scc_mean_3pct", 2030), tolerance: 1);
        Assert.Empty(large.Warnings);
    }

    [Fact]
    public async Task A_drawn_discount_rate_gives_statistics_under_one_name()
    {
        StudyResult sampled = await FaultConfigs.RunAsync(
            "varied-discount:sampled",
            "study.design=grid",
            "study.draws=2"
        );

        double sum = 0;
        foreach (double rate in (double[])[0.0175, 0.0325])
        {
            sum += (await FaultConfigs.RunAsync("scenario", $"study.discount[0].rate={rate}")).Headline[0].Value;
        }

        Assert.Equal(sum / 2, sampled.Value("scc_mean_varied", 2030), 1e-6);
        Assert.Empty(sampled.Warnings);
    }

    [Fact]
    public async Task A_swept_discount_rate_gives_one_result_and_both_ends()
    {
        StudyResult swept = await FaultConfigs.RunAsync("varied-discount:swept");

        ResultRow[] ends = [.. swept.Headline.Where(row => row.Variable == "scc_varied").OrderBy(row => row.Subcase)];
        Assert.Equal(2, ends.Length);
        Assert.Equal(172.1, ends[1].Value, 0.05);
        Assert.True(ends[0].Value > ends[1].Value);
        Assert.Empty(swept.Warnings);
    }

    [Fact]
    public async Task Lost_draws_name_the_loss_and_years_after_until_lose_none()
    {
        StudyResult whole = await FaultConfigs.RunAsync("worst-draws-lost");

        Assert.NotEqual(Outcome.Done, whole.Outcome);
        Assert.Contains("'loss_share' is above 1", whole.Summary);

        StudyResult until = await FaultConfigs.RunAsync("worst-draws-lost", "study.study.until=2200");
        StudyResult shortened = await FaultConfigs.RunAsync("worst-draws-lost", "time.end=2200");

        Assert.Equal(304.0, until.Value("scc_mean_3pct", 2030), 0.05);
        Assert.Equal(shortened.Value("scc_mean_3pct", 2030), until.Value("scc_mean_3pct", 2030), 1e-6);
    }
}
