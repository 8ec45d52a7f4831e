using System.Collections.Concurrent;

namespace CouplingEngine.Engine.Tests.Messaging;

/// <summary>One run of each study that uses the bus, each long enough to be interrupted several times.</summary>
internal static class BusStudies
{
    private static readonly ConcurrentDictionary<string, Lazy<Task<string>>> LocalResults = new();

    public static IReadOnlyList<string> Names { get; } = ["oracle", "sweep", "sample", "decide"];

    /// <summary>The arguments of <c>couple run</c>.</summary>
    public static string[] Arguments(string study) =>
        study switch
        {
            "oracle" => Arguments(
                "oracle-simple",
                "temperature-2.5",
                "study.tolerance=1e-7",
                "study.coupling.coordinates=linear"
            ),
            "sample" => Arguments("dice-uncertain", "optimal", "study.draws=80", "study.batch=1"),
            "decide" => Arguments(
                "decision-stabilization",
                caseName: null,
                "time.end=3000",
                "inputs.emissions_total.extrapolate=hold"
            ),
            _ => Arguments(
                "abrupt-change-contours",
                "exponent-2",
                """
                study.over={
                  "modules.hazard.probability": { "from": 0.01, "to": 0.3, "count": 150 },
                  "modules.hazard.consumption_drop": [0.1, 0.3] }
                """
            ),
        };

    /// <summary>The <c>results.csv</c> of an unbroken run without NATS. It is computed once for all tests.</summary>
    public static Task<string> LocalResultsAsync(string study) =>
        LocalResults.GetOrAdd(study, new Lazy<Task<string>>(() => RunLocallyAsync(study))).Value;

    private static string[] Arguments(string config, string? caseName, params string[] changes)
    {
        string[] caseOption = caseName is null ? [] : ["--case", caseName];
        return [Repository.Config(config), .. caseOption, .. changes.SelectMany(change => new[] { "--set", change })];
    }

    private static async Task<string> RunLocallyAsync(string study)
    {
        using var folder = new TemporaryFolder();
        Exit exit = await Couple.RunAsync(folder.Folder, ["run", .. Arguments(study), "--out", "out", "--no-report"]);
        Assert.True(exit.Code == 0, exit.Error);
        return await File.ReadAllTextAsync(folder.PathOf("out", "results.csv"));
    }
}
