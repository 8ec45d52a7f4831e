using CouplingEngine.Engine.Tests.Shipping;

namespace CouplingEngine.Engine.Tests.Manual;

/// <summary>The pages that a reader follows at a shell.</summary>
public sealed class WalkthroughTests : IDisposable
{
    private readonly Newcomer _user = Newcomer.WithThisBuild();

    public void Dispose() => _user.Dispose();

    [SkippableFact]
    public async Task The_tutorial_works_as_written()
    {
        await _user.FollowAsync(ManualPage.Named("tutorial.md"));

        double[] warming = _user.Results("cubic", "temperature");
        double[] loss = _user.Results("cubic", "loss_share");
        Assert.Equal(100, loss.Length);
        Assert.All(warming.Zip(loss), period => Assert.Equal(0.001 * Math.Pow(period.First, 3), period.Second, 1e-12));
        Assert.Equal(9200, _user.Results("population", "population").Max(), 1e-9);
    }

    [SkippableFact]
    public async Task The_recipes_work_as_written()
    {
        await _user.FollowAsync(ManualPage.Named("recipes.md"));

        // The periods begin in 2015, and last five years.
        const int PeriodOf2050 = 7;
        Assert.Equal(150, _user.Results("tax", "carbon_price")[PeriodOf2050], 1e-6);
        double[] emissions = _user.Results("net-zero", "emissions_total");
        Assert.True(emissions[PeriodOf2050 - 1] > 0);
        Assert.All(emissions[PeriodOf2050..], emitted => Assert.True(emitted <= 1e-6));
    }
}
