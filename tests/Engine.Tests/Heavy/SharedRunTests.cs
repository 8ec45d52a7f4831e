using CouplingEngine.Engine.Tests.Limits;
using static CouplingEngine.Engine.Tests.Heavy.HeavyDice;

namespace CouplingEngine.Engine.Tests.Heavy;

/// <summary>Real runs go over the bus and into the journal, and outer studies share what they have shown.</summary>
public sealed class SharedRunTests
{
    private const string Optimize = """{"kind":"optimize","maximize":"welfare"}""";

    [Fact]
    public async Task A_resumed_search_repeats_no_real_run()
    {
        using var scratch = new TemporaryFolder();
        string[] swap = Swap("carbon climate", Counting(out Func<int> runsBegun));
        Experiment experiment = Load([.. swap, "study.max_runs=12"]);

        // This run stops short, so it is its requests that the journal keeps and not its result.
        await JournaledRun.ResumeAsync(experiment, scratch.Folder);
        int runsBefore = runsBegun();
        JournaledRun resumed = await JournaledRun.ResumeAsync(experiment, scratch.Folder);

        Assert.Equal(Outcome.NotConverged, resumed.LastResult.Outcome);
        Assert.InRange(runsBefore, 8, 12);
        Assert.Equal(runsBefore, runsBegun());
        Assert.Equal(0, resumed.Requests);
    }

    [Fact]
    public async Task The_results_do_not_depend_on_the_number_of_workers()
    {
        Experiment experiment = Load(Swap("carbon climate damage"));

        RunRecord alone = await experiment.RunAsync(new RunOptions { Threads = 1 });
        RunRecord shared = await experiment.RunAsync(new RunOptions { Threads = 3 });

        Assert.NotEmpty(alone.Cases[0].Result.Rows);
        Assert.Equal(alone.Cases[0].Result.Rows, shared.Cases[0].Result.Rows);
    }

    [Fact]
    public async Task Finite_differences_are_shared_among_workers_and_find_the_same_optimum()
    {
        StudyResult exact = await RunAsync("time.end=2115");
        await using var workers = new CountingTransport();

        Experiment experiment = Load([.. Swap("climate"), "time.end=2115", "study.slopes=differences"]);
        StudyResult found = (await experiment.RunAsync(new RunOptions { Transport = workers })).Cases[0].Result;

        Assert.Equal(exact.Value("welfare"), found.Value("welfare"), 1e-4);
        Assert.Equal("differences", found.Notes["slopes"]);
        Assert.True(workers.Requests > 10);
    }

    [Theory]
    [InlineData("climate", "modules.damage.quadratic", "0.002,0.0025,0.003,0.0035")]
    [InlineData("carbon climate", "modules.damage.quadratic", "0.002,0.0022,0.0024,0.0026")]
    [InlineData("carbon climate", "modules.climate.sensitivity", "2.8,3,3.2,3.4")]
    public async Task A_sweep_has_the_exact_optima_for_fewer_runs_than_its_points_apart(
        string modules,
        string path,
        string values
    )
    {
        string sweep = $$"""
            study={"kind":"sweep","study":{{Optimize}},"over":{"{{path}}":[{{values}}]},"record":{"best":{"of":"welfare"} } }
            """;
        StudyResult exact = await RunAsync(sweep);
        StudyResult single = await RunAsync(Swap(modules));

        StudyResult found = await RunAsync([.. Swap(modules, Counting(out Func<int> runsBegun)), sweep]);

        Assert.All(exact.Series("best").Zip(found.Series("best")), pair =>
            Assert.Equal(pair.First, pair.Second, 0.001)
        );
        Assert.InRange(runsBegun(), 4, 4 * single.Value("real_runs") - 1);
    }

    [Fact]
    public async Task A_sample_has_the_exact_optima_for_few_runs_of_each_draw()
    {
        const int Draws = 8;
        string sample = $$"""
            study={"kind":"sample","study":{{Optimize}},"draws":{{Draws}},"record":["welfare"],
                   "vary":[{"parameter":"damage.quadratic","distribution":"uniform","min":0.002,"max":0.003}]}
            """;
        StudyResult exact = await RunAsync(sample);

        StudyResult found = await RunAsync([.. Swap("climate", Counting(out Func<int> runsBegun)), sample]);

        Assert.Equal(exact.Value("welfare_mean"), found.Value("welfare_mean"), 0.001);
        Assert.InRange(runsBegun(), Draws, 4 * Draws);
    }

    [Fact]
    public async Task The_report_shows_the_responses_and_the_convergence()
    {
        StudyResult result = await RunAsync(Swap("climate"));

        // A pulse of 1% in the carbon of one period warms that period by 0.1005 × 3.6813 × log2(1.01), to first order.
        Chart response = Assert.Single(result.Charts, chart =>
            chart.Title == "Response of climate.temperature to concentration"
        );
        Assert.All(response.Traces, trace => Assert.Equal(0.1005 * 3.6813 * 0.01 / Math.Log(2), trace.Y.Max(), 1e-9));
        Assert.Contains(result.Charts, chart => chart.Title == "Convergence");

        Cell[] lastRound = Assert.Single(result.Tables).Rows[^1];
        Assert.Equal(result.Value("real_runs"), lastRound[0].Number);
        Assert.Equal(result.Value("welfare"), lastRound[1].Number);
    }

    private static Experiment Load(string[] set) =>
        Experiment.Load(Repository.Config("dice2016r"), ["optimal"], set, TestEngine.Catalog);
}
