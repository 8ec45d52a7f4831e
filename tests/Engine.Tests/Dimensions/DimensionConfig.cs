namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>
/// Two regions that emit 1 and 3 GtC a year from 2000 to 2004, with changes as <c>--set</c> makes them.
/// </summary>
internal static class DimensionConfig
{
    public const double Co2PerCarbon = 44.0 / 12;

    private const string Json = """
        {
          "version": 1,
          "time": { "start": 2000, "end": 2004, "step": 1 },
          "conversions": { "tCO2/tC": 3.6666666666666665 },
          "dimensions": { "region": ["N. America", "South"] },
          "modules": { "source": { "use": "test.regional_emitters", "initial": { "N. America": 1, "South": 3 } } }
        }
        """;

    public static async Task<StudyResult> RunAsync(params string[] changes)
    {
        using var folder = new TemporaryFolder();
        RunRecord run = await Load(folder, changes).RunAsync();
        return Assert.Single(run.Cases).Result;
    }

    public static string ErrorOf(params string[] changes)
    {
        using var folder = new TemporaryFolder();
        return Assert.Throws<InputException>(() => Load(folder, changes)).Message;
    }

    private static Experiment Load(TemporaryFolder folder, string[] changes) =>
        Experiment.Load(folder.Write("test.json", Json), [], changes, TestEngine.Catalog);
}
