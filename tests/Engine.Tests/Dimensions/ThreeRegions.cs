using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>RICE in three regions to 2105, with a study and with changes as <c>--set</c> makes them.</summary>
internal static class ThreeRegions
{
    public const string Simulate = """{ "kind": "simulate" }""";

    public static readonly string[] Labels = ["Rich", "Emerging", "Developing"];

    public static string Config => Repository.Config("rice-three-regions");

    public static Task<StudyResult> RunAsync(string study, params string[] changes) =>
        RunAsync(TestEngine.Catalog, study, changes);

    public static async Task<StudyResult> RunAsync(ModuleCatalog catalog, string study, params string[] changes)
    {
        StudyResult result = (await Load(catalog, study, changes).RunAsync()).Cases[0].Result;
        Assert.True(result.Outcome == Outcome.Done, result.Summary);
        return result;
    }

    public static string ErrorOf(string study) =>
        Assert.Throws<InputException>(() => Load(TestEngine.Catalog, study, [])).Message;

    public static double ValueOf(StudyResult result, string variable, int? year = null) =>
        Assert.Single(result.Rows, row => row.Variable == variable && row.Year == year).Value;

    private static Experiment Load(ModuleCatalog catalog, string study, string[] changes) =>
        Experiment.Load(Config, ["no-policy"], ["time.end=2105", $"study={study}", .. changes], catalog);
}
