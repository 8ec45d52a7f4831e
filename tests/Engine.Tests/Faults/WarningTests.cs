using System.Text.Json.Nodes;
using CouplingEngine.Bus;
using CouplingEngine.Engine.Tests.Reports;
using CouplingEngine.Engine.Tests.Shipping;

namespace CouplingEngine.Engine.Tests.Faults;

[Module("test.wary", "A generic module that warns of a warming above its range.")]
internal sealed class Wary : GenericModule
{
    private readonly Parameter _range = new("range", "K", "The most warming that it is fitted to.") { Default = 3 };
    private readonly Input _temperature = new("temperature", "K", QuantityKind.Stock, "Surface warming.");
    private readonly Warning _tooWarm = new("too_warm", "Warming is beyond 'range'.");

    [Phase]
    public void Check<T>(Step<T> step)
        where T : struct, IReal<T> => step.Warn(_tooWarm, step[_temperature] - step[_range]);
}

[Module("test.wary_plain", "A plain module that warns of a warming above 3 K.")]
internal sealed class WaryPlain : PlainModule
{
    private readonly Input _temperature = new("temperature", "K", QuantityKind.Stock, "Surface warming.");
    private readonly Output _copy = new("seen", "K", QuantityKind.Stock, "The same warming.");

    public override void Advance(PlainStep step)
    {
        step[_copy] = step[_temperature];
        if (step[_temperature] > 3)
        {
            step.Warn($"Warming is beyond 3 K, at {step[_temperature]:F2} K.");
        }
    }

    public override byte[] Save() => [];

    public override void Restore(PlainStep step, ReadOnlySpan<byte> state) { }
}

/// <summary>
/// How a warning gets from a module to the user: once for each cause, through any study, to every output.
/// </summary>
public sealed class WarningTests : IDisposable
{
    private const string TooWarm = "Warming is beyond";
    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("test.wary")]
    [InlineData("test.wary_plain")]
    public async Task A_modules_warning_is_one_line_with_its_years(string module)
    {
        StudyResult result = await FaultConfigs.RunAsync("dice", "study=null", $"modules.wary.use={module}");

        int first = result.Rows.First(row => row is { Variable: "temperature", Value: > 3 }).Year!.Value;
        Assert.StartsWith(
            $"In {first} to 2510, in module 'wary' ({module}): {TooWarm}",
            Assert.Single(result.Warnings).Message
        );
    }

    [Fact]
    public async Task An_optimum_is_judged_by_its_own_path_and_not_by_trial_points()
    {
        // The first guess warms by more than 5 K, and the optimum by 4.1 K.
        StudyResult within = await FaultConfigs.RunAsync("dice", "modules.wary.use=test.wary", "modules.wary.range=5");
        StudyResult beyond = await FaultConfigs.RunAsync("dice", "modules.wary.use=test.wary", "modules.wary.range=4");

        Assert.Empty(within.Warnings);
        beyond.AssertWarning(TooWarm);
    }

    [Theory]
    [InlineData(
        """
            {"kind":"sample","draws":40,
             "vary":[{"parameter":"climate.sensitivity","distribution":"uniform","min":3,"max":4}]}
            """,
        40
    )]
    [InlineData(
        """
            {"kind":"sample","draws":4,
             "vary":[{"parameter":"climate.sensitivity","distribution":"uniform","min":3,"max":4}],
             "study":{"kind":"optimize","maximize":"welfare"}}
            """,
        4
    )]
    [InlineData("""{"kind":"sweep","over":{"modules.climate.sensitivity":[1,3,4]}}""", 2)]
    public async Task Many_runs_give_one_line_with_their_count(string study, int runs)
    {
        Experiment experiment = FaultConfigs.Load(
            "dice",
            "time.end=2200",
            "modules.wary.use=test.wary",
            $"study={study}"
        );

        RunRecord run = await experiment.RunAsync();

        CaseWarning warning = Assert.Single(run.Warnings);
        Assert.Contains(TooWarm, warning.Message);
        Assert.EndsWith($"in {runs} runs in all.", warning.Message);
    }

    [Fact]
    public async Task Cases_with_one_cause_share_a_line()
    {
        Experiment experiment = FaultConfigs.Load("dice2016r", "modules.wary.use=test.wary", "modules.wary.range=2.9");

        RunRecord run = await experiment.RunAsync();

        Assert.Equal(run.Cases.Select(studyCase => studyCase.Name), Assert.Single(run.Warnings).Cases);
    }

    [SkippableFact]
    public async Task A_python_module_warns()
    {
        string plugin = Python.Plugin(
            _scratch,
            """
            from couple import *
            class Calendar(Module):
                outputs = [Output("year", "1", "stock", "The year.")]
                def advance(self, step):
                    if step.year >= 2002:
                        step.warn(f"The table ends {step.year - 2001} years before.")
                    return {"year": step.year}
            serve(Calendar())
            """
        );
        string config = _scratch.Write(
            "a.json",
            """{ "version": 1, "time": { "start": 2000, "end": 2004 }, "modules": { "mine": { "use": "py.model" } } }"""
        );

        StudyResult result = await Python.RunAsync(plugin, config);

        Assert.Equal(
            "In 2002 to 2004, in module 'mine' (py.model): The table ends 1 years before.",
            Assert.Single(result.Warnings).Message
        );
    }

    [Fact]
    public void A_reply_carries_its_warnings_over_the_wire()
    {
        var reply = new Envelope(Guid.NewGuid(), MessageKind.Reply, "job", "context", [1, 2])
        {
            Warnings = [new RunWarning("cause", "A warning.") { Runs = 3 }],
        };
        Assert.Equal(reply.Warnings, Envelope.Decode(reply.Encode()).Warnings);
    }

    [Fact]
    public async Task The_command_writes_a_warning_to_standard_error_and_the_record_and_fails_only_if_strict()
    {
        string[] run = ["run", FaultConfigs.PathOf("unused-keys"), "--case", "growth", "--out", "out", "--no-report"];

        Exit lenient = await Couple.RunAsync(_scratch.Folder, run);

        string line = Assert.Single(lenient.Error.Split('\n'), line =>
            line.StartsWith("warning", StringComparison.Ordinal)
        );
        JsonNode record = JsonNode.Parse(File.ReadAllText(_scratch.PathOf("out", "run.json")))!;
        Assert.Equal(0, lenient.Code);
        Assert.Contains("population_growth", line);
        Assert.Equal(line.TrimEnd(), $"warning: {Assert.Single(record["warnings"]!.AsArray())!["message"]}");

        Assert.Equal(1, await ExitCodeAsync([.. run, "--strict"]));
        Assert.Equal(1, await ExitCodeAsync([.. run, "--strict", "--resume"]));
        Assert.Equal(1, await ExitCodeAsync(["check", FaultConfigs.PathOf("unused-keys"), "--strict"]));
        Assert.Equal(0, await ExitCodeAsync(["run", FaultConfigs.PathOf("dice"), "--no-report", "--strict"]));

        async Task<int> ExitCodeAsync(string[] arguments) => (await Couple.RunAsync(_scratch.Folder, arguments)).Code;
    }

    [SkippableFact]
    public async Task The_report_shows_a_warning_before_any_chart()
    {
        string config = FaultConfigs.PathOf("unused-keys");

        await Couple.RunAsync(_scratch.Folder, "run", config, "--case", "growth", "--out", "out");
        var (page, _) = await Outside.OpenInChromiumAsync(_scratch.PathOf("out", "report.html"));

        string main = page[page.IndexOf("<main>", StringComparison.Ordinal)..];
        string beforeCharts = main[..main.IndexOf("js-plotly-plot", StringComparison.Ordinal)];
        Assert.Contains("population_growth has no effect", beforeCharts);
    }
}
