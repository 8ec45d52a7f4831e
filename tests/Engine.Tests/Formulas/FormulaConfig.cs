namespace CouplingEngine.Engine.Tests.Formulas;

/// <summary>A stock and a flow that follow straight lines, so that their sums and means have closed forms.</summary>
[Module("test.ramps", "A warming of 0.1 K for each year since 2000, and emissions of 1 GtC/yr for each.")]
internal sealed class Ramps : GenericModule
{
    private readonly Parameter _slope = new("slope", "K/yr", "The rate of warming.") { Default = 0.1 };
    private readonly Output _level = new("level", "K", QuantityKind.Stock, "The warming.");
    private readonly Output _flow = new("flow", "GtC/yr", QuantityKind.Flow, "The emissions.");
    private readonly Output _rise = new("rise", "K", QuantityKind.Stock, "The warming until the next period.");

    [Phase]
    public void Follow<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        step[_level] = step[_slope] * (step.Year - 2000);
        step[_flow] = step.Year - 2000;
        if (!step.IsLast)
        {
            step[_rise] = step[_slope] * step.Years;
        }
    }
}

/// <summary>The ramps from 2000 to 2040, with changes as <c>--set</c> makes them.</summary>
internal static class FormulaConfig
{
    private const string Json = """
        {
          "version": 1,
          "time": { "start": 2000, "end": 2040 },
          "conversions": { "tCO2/tC": 4 },
          "modules": { "ramps": { "use": "test.ramps" } }
        }
        """;

    /// <summary>The change that adds a formula called <c>f</c>.</summary>
    /// <param name="keys">Further members of its entry, each after a comma.</param>
    public static string Formula(string text, string keys = "") => $$"""modules.f={ "formula": "{{text}}"{{keys}} }""";

    public static async Task<StudyResult> RunAsync(params string[] changes) =>
        (await RecordAsync(changes)).Cases[0].Result;

    public static async Task<RunRecord> RecordAsync(params string[] changes) => await Load(changes).RunAsync();

    public static string ErrorOf(params string[] changes) => Assert.Throws<InputException>(() => Load(changes)).Message;

    public static Experiment Load(params string[] changes)
    {
        using var folder = new TemporaryFolder();
        return Experiment.Load(folder.Write("test.json", Json), [], changes, TestEngine.Catalog);
    }

    public static int?[] YearsOf(this StudyResult result, string variable) =>
        [.. result.Rows.Where(row => row.Variable == variable).Select(row => row.Year)];
}
