using CouplingEngine.Engine.Tests.Shipping;

namespace CouplingEngine.Engine.Tests.Heavy;

/// <summary>The manual's page on heavy modules, and the example with the 3-D climate.</summary>
public sealed class HeavyExampleTests
{
    private static readonly ManualPage Page = ManualPage.Named("heavy-modules.md");

    [SkippableFact]
    public async Task The_page_leads_from_a_Python_model_to_a_policy()
    {
        await Python.RequireAsync();
        using Newcomer user = Newcomer.WithThisBuild();

        await user.FollowAsync(Page);

        Assert.InRange(Assert.Single(user.Results("mine", "real_runs")), 1, 25);
        Assert.InRange(user.Results("mine-3", "temperature").Max(), 2.999, 3 + 1e-6);

        // At an optimum with a free rate of abatement, the social cost equals the marginal cost of abatement.
        const int PeriodOf2050 = 7;
        Assert.Equal(
            1,
            user.Results("mine", "scc")[PeriodOf2050] / user.Results("mine", "carbon_price")[PeriodOf2050],
            0.01
        );
    }

    /// <summary>The expected values are from an independent computation, with the engine as its black box.</summary>
    [Fact]
    [Trait("Category", "Reproduction")]
    public async Task Damages_from_the_3D_climate_are_optimized_in_few_runs()
    {
        StudyResult result = await Examples.ResultAsync("dice-goldstein", "optimal");

        Assert.True(result.Value("welfare") >= 4539.19);
        Assert.Equal(1, result.Value("scc", 2025) / 35.6, 0.02);
        Assert.InRange(result.Value("real_runs"), 1, 14);
        Assert.InRange(result.Value("climate_years"), 495, 7000);

        var table = new MarkdownTable(
            "Welfare:",
            "Warming in 2100 (K):",
            "`scc` in 2025 (USD2010/tCO2):",
            "Real runs:"
        );
        table.Add(
            $"{result.Value("welfare"):F1}",
            $"{result.Value("temperature", 2100):F1}",
            $"{result.Value("scc", 2025):F0} ± {result.Value("scc_error", 2025):F0}",
            $"{result.Value("real_runs")}"
        );
        Page.AssertCurrent("example", table.ToString());
    }
}
