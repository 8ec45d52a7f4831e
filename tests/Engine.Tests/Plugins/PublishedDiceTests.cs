namespace CouplingEngine.Engine.Tests.Plugins;

public class PublishedDiceTests
{
    [Theory]
    [InlineData("dice1999")]
    [InlineData("rceg")]
    public async Task The_example_meets_its_published_figures(string config) =>
        ReferenceFile.AssertMet(await Experiment.Load(Repository.Config(config)).RunAsync(), $"dice/{config}.csv");
}
