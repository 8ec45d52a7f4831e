using System.Diagnostics;

namespace CouplingEngine.Engine.Tests.Shipping;

public class EmbeddingTests
{
    [Fact]
    public async Task The_manuals_program_runs_a_config_and_writes_its_report()
    {
        Assert.Equal(
            File.ReadAllText(Repository.PathOf("tests", "Fixtures", "Embedding", "Program.cs")),
            ManualPage.Named("architecture.md").BlockWith("Experiment.Load")
        );
        using var scratch = new TemporaryFolder();
        File.Copy(Repository.Config("dice2016r"), scratch.PathOf("dice2016r.json"));
        ProcessStartInfo start = Couple.StartInfo(scratch.Folder);
        start.ArgumentList[0] = Path.Combine(Repository.Built("Embedding"), "CouplingEngine.Embedding.dll");
        using Process process = Process.Start(start)!;
        Exit exit = await Couple.FinishAsync(process);

        Assert.True(exit.Code == 0, exit.Error);
        Assert.Equal(
            (await TestEngine.RunAsync("dice2016r", "optimal", "modules.climate.sensitivity=4")).Value("scc", 2025),
            double.Parse(exit.Output),
            1e-9
        );
        Assert.True(File.Exists(scratch.PathOf("out", "report.html")));
    }
}
