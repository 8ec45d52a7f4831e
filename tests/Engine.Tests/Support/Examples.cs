using System.Collections.Concurrent;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>The configs in <c>configs</c>. Each case is run once, however many tests look at its result.</summary>
internal static class Examples
{
    private static readonly ConcurrentDictionary<(string Config, string Case), Lazy<Task<CaseResult>>> Runs = new();

    /// <summary>
    /// Variants of the 3-D experiment that would add 14,600 years of climate. The limits differ from their tested
    /// neighbors in one number, and a cold start is tested on simple climates.
    /// </summary>
    private static readonly string[] UntestedVariants =
    [
        "limit-0.2",
        "limit-0.3",
        "limit-0.4",
        "limit-0.6",
        "limit-0.8",
        "cold-start",
    ];

    public static IReadOnlyList<string> Names { get; } =
    [
        .. Directory
            .GetFiles(Repository.PathOf("configs"), "*.json")
            .Select(file => Path.GetFileNameWithoutExtension(file))
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The result of one case as it is shipped. It is shared, so a test must not change it.</summary>
    public static async Task<StudyResult> ResultAsync(string config, string caseName = "default") =>
        (await CaseAsync(config, caseName)).Result;

    /// <summary>The results of all cases but the <see cref="UntestedVariants"/>, in their order.</summary>
    public static async Task<IReadOnlyList<CaseResult>> AllCasesAsync(string config)
    {
        // A case of the 3-D climate keeps little more than one core busy, so each core gets a case of its own.
        IEnumerable<string> all = Experiment.Load(Repository.Config(config)).Cases.Select(studyCase => studyCase.Name);
        string[] names = [.. config == "oracle-goldstein-variants" ? all.Except(UntestedVariants) : all];
        await Parallel.ForEachAsync(names, async (name, _) => await CaseAsync(config, name));
        return await Task.WhenAll(names.Select(name => CaseAsync(config, name)));
    }

    private static Task<CaseResult> CaseAsync(string config, string caseName) =>
        Runs.GetOrAdd((config, caseName), new Lazy<Task<CaseResult>>(() => RunAsync(config, caseName))).Value;

    private static async Task<CaseResult> RunAsync(string config, string caseName)
    {
        RunRecord run = await Experiment.Load(Repository.Config(config), [caseName]).RunAsync();
        return Assert.Single(run.Cases);
    }
}
