namespace CouplingEngine.Engine.Tests.Plugins;

public class PublishedDiceTests
{
    [Theory]
    [InlineData("dice1992")]
    [InlineData("dice1999")]
    [InlineData("rceg")]
    [InlineData("dice2007")]
    [InlineData("kosugi2009")]
    [InlineData("dice2013r")]
    [InlineData("dice2016r")]
    [InlineData("dice2023")]
    public async Task The_example_meets_its_published_figures(string config) =>
        ReferenceFile.AssertMet(await Examples.AllCasesAsync(config), $"dice/{config}.csv");
}
