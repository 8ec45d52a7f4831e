namespace CouplingEngine.Engine.Tests.Shipping;

public sealed class ExamplesTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Every_example_is_listed_with_its_purpose_and_is_complete_when_copied()
    {
        string listing = (await Couple.RunAsync(_scratch.Folder, "examples")).Output;
        foreach (string config in Directory.GetFiles(Repository.PathOf("configs"), "*.json"))
        {
            string name = Path.GetFileNameWithoutExtension(config);
            Assert.Contains(listing.Split('\n'), line =>
                line.StartsWith(name + " ", StringComparison.Ordinal)
                && line.Contains(File.ReadLines(config).First()[3..])
            );
            Assert.Equal(0, (await Couple.RunAsync(_scratch.Folder, "examples", name, "--out", name)).Code);
            Assert.NotEmpty(
                ConfigFile.Load(_scratch.PathOf(name, name + ".json"), new FileSource(), [], []).ResolveCases().ToList()
            );
        }
    }

    [Fact]
    public async Task An_edited_copy_is_never_replaced()
    {
        _scratch.Write("dice2016r.json", "mine");
        Exit exit = await Couple.RunAsync(_scratch.Folder, "examples", "dice-uncertain");
        Assert.Equal(2, exit.Code);
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFiles(_scratch.Folder))));
    }

    [Fact]
    public async Task The_module_reference_is_current()
    {
        Exit exit = await Couple.RunAsync(_scratch.Folder, "modules", "--markdown");
        ManualPage.Named("modules.md").AssertCurrent(exit.Output.ReplaceLineEndings("\n"));
    }
}
