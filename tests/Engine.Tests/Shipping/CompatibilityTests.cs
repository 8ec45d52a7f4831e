using CouplingEngine.Core.Plugins;
using CouplingEngine.Engine.Tests.Reports;
using CouplingEngine.Testing;

namespace CouplingEngine.Engine.Tests.Shipping;

/// <summary>What users made with version 1 goes on working.</summary>
public sealed class CompatibilityTests : IDisposable
{
    private const string PinnedCommit = "9f9ebafb124d973f63f94006a2cb251aad2201a7";
    private readonly Newcomer _user = new();

    public void Dispose() => _user.Dispose();

    [SkippableFact]
    public async Task A_plugin_built_against_the_pinned_contracts_loads_and_runs()
    {
        await Outside.RunAsync("git", "--version");
        await _user.TypeAsync($"git clone -q '{Frozen("plugin.bundle")}' pinned");
        await _user.TypeAsync($"git -C pinned checkout -q {PinnedCommit}");
        await _user.TypeAsync("dotnet build pinned/plugin -o built");
        string plugin = _user.Scratch.PathOf("built");
        string config = _user.Scratch.Write(
            "a.json",
            """
            { "version": 1, "time": { "start": 2000, "end": 2100 },
              "inputs": { "concentration": { "unit": "ppm", "values": 560 } },
              "modules": { "climate": { "use": "pinned.climate" }, "map": { "use": "pinned.map" } } }
            """
        );
        RunRecord run = await Experiment.Load(config, catalog: ModuleCatalog.Discover(plugin)).RunAsync();
        StudyResult result = run.Cases[0].Result;

        // Two boxes under a constant forcing of 4 W/m2.
        static double Warming(int years) =>
            4 * (0.3 * (1 - Math.Exp(-years / 4.0)) + 0.5 * (1 - Math.Exp(-years / 200.0)));
        Assert.Equal(Warming(100), result.Value("peak"), 1e-12);
        Assert.Equal(
            Enumerable.Range(0, 10).Sum(decade => 10 * Warming(10 * decade)),
            result.Value("mean_exposure", 2100),
            1e-9
        );
        Conformance.Verify(plugin);
    }

    [Theory]
    [InlineData("config.json")]
    [InlineData("run/run.json")]
    public async Task A_config_and_the_record_of_its_run_give_the_results_that_they_gave(string file)
    {
        RunRecord run = await Experiment.Load(Frozen(file)).RunAsync();
        foreach (
            string[] row in File.ReadLines(Frozen("run/results.csv"))
                .Select(line => line.Split(','))
                .Where(row => row[1] is "welfare" or "peak_warming")
        )
        {
            double then = double.Parse(row[4]);
            Assert.Equal(
                then,
                run.Cases.Single(studyCase => studyCase.Name == row[0]).Result.Value(row[1]),
                1e-6 * Math.Abs(then)
            );
        }

        Assert.Equal(["limited", "simulated"], run.Cases.Select(studyCase => studyCase.Name));
    }

    [Fact]
    public async Task The_report_of_its_run_can_be_built()
    {
        Exit exit = await Couple.RunAsync(_user.Scratch.Folder, "report", Frozen("run"), "--out", "report");
        Assert.True(exit.Code == 0, exit.Error);
        Assert.Contains("Version 1", File.ReadAllText(_user.Scratch.PathOf("report", "report.html")));
    }

    private static string Frozen(string file) =>
        Repository.PathOf("tests", "Engine.Tests", "Shipping", "Version1", file);
}
