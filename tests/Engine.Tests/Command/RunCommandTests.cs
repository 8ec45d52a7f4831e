using System.Diagnostics;
using System.Text.Json;

namespace CouplingEngine.Engine.Tests.Command;

public sealed class RunCommandTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_run_writes_its_files_and_its_record_runs_again_to_the_same_results()
    {
        Exit first = await RunAsync(
            "run",
            Repository.Config("oracle-simple"),
            "--case",
            "temperature-2.5",
            "--set",
            "study.limits[0].max=2.8",
            "--out",
            "first"
        );

        Assert.Equal(0, first.Code);
        Assert.Matches(@"query +welfare +impact +cut +gap\s+1 +27580\.785 +3\.57\d+ +feasibility", first.Error);
        Assert.Contains("The optimum is local", first.Output);
        Assert.StartsWith("case,variable,unit,year,value\ntemperature-2.5,", Read("first/results.csv"));
        Assert.StartsWith("case,query,welfare,impact,cut,gap,best,bound,round,cap_2005,", Read("first/iterations.csv"));

        using var record = JsonDocument.Parse(Read("first/run.json"));
        Assert.Equal("done", record.RootElement.GetProperty("outcome").GetString());
        var plugins = record.RootElement.GetProperty("plugins").EnumerateArray();
        Assert.Equal([64, 64, 64], plugins.Select(plugin => plugin.GetProperty("sha256").GetString()!.Length));

        Assert.Equal(0, (await RunAsync("run", "first/run.json", "--out", "second", "--threads", "1")).Code);
        Assert.Equal(Read("first/results.csv"), Read("second/results.csv"));
    }

    [Fact]
    public async Task A_run_that_is_not_done_leaves_earlier_results_intact()
    {
        string[] run = ["run", Repository.Config("dice2007"), "--case", "temperature-2", "--out", "out"];
        await RunAsync(run);
        string results = Read("out/results.csv");
        string record = Read("out/run.json");

        Exit infeasible = await RunAsync([.. run, "--set", "study.limits[0].max=0.5"]);

        Assert.Equal(1, infeasible.Code);
        Assert.Contains("(infeasible): No policy keeps temperature at or below 0.5", infeasible.Error);
        Assert.Equal((results, record), (Read("out/results.csv"), Read("out/run.json")));
        Assert.Contains("\"outcome\": \"infeasible\"", Read("out/unfinished/run.json"));

        await RunAsync(run);
        Assert.False(Directory.Exists(_scratch.PathOf("out", "unfinished")));
    }

    [Theory]
    [InlineData("no such file", "run", "missing.json")]
    [InlineData("See 'couple run --help'", "run")]
    [InlineData("See 'couple --help'", "walk")]
    [InlineData("Did you mean 'start'?", "run", "rceg", "--case", "strat")]
    [InlineData("--threads 0: give a value from 1", "run", "rceg", "--threads", "0")]
    [InlineData("no such folder", "check", "rceg", "--plugins", "nowhere")]
    [InlineData("Cannot write to the output folder", "run", "rceg", "--out", "taken")]
    [InlineData("Did you mean 'dice.economy'?", "modules", "dice.econmy")]
    public async Task Bad_input_exits_with_2_and_no_stack_trace(string message, params string[] arguments)
    {
        _scratch.Write("taken", "a file");
        string[] withPaths =
        [
            .. arguments.Select(argument => argument == "rceg" ? Repository.Config(argument) : argument),
        ];

        Exit exit = await RunAsync(withPaths);

        Assert.Equal(2, exit.Code);
        Assert.Contains(message, exit.Error);
        Assert.DoesNotContain("   at ", exit.Error);
    }

    [Fact]
    public async Task Check_shows_the_wiring_and_where_each_value_came_from()
    {
        Exit exit = await RunAsync(
            "check",
            Repository.Config("dice2016r"),
            "--case",
            "optimal",
            "--set",
            "modules.climate.sensitivity=4"
        );

        Assert.Equal(0, exit.Code);
        Assert.Matches(
            @"carbon\.emissions_total +economy\.emissions_total +GtCO2/yr x 0\.2727\d+ = GtC/yr",
            exit.Output
        );
        Assert.Matches(@"climate\.sensitivity +4 +K +--set", exit.Output);
        Assert.Matches(@"damage\.quadratic +0\.00236 +1/K2 +preset 2016r", exit.Output);
    }

    [Fact]
    public async Task Modules_shows_ports_keys_and_presets()
    {
        Assert.Contains("carbon.three_box", (await RunAsync("modules")).Output);
        Assert.Matches(
            @"(?s)concentration +GtC +stock.*sensitivity +K +parameter +0\.1 to 30.*2016r \(default\)",
            (await RunAsync("modules", "climate.two_layer")).Output
        );
    }

    [SkippableFact]
    public async Task An_interrupt_exits_with_130()
    {
        Skip.If(OperatingSystem.IsWindows(), "Signals are sent with kill.");
        ProcessStartInfo start = Couple.StartInfo(
            _scratch.Folder,
            "run",
            Repository.Config("oracle-goldstein"),
            "--set",
            "study.warm_start=false",
            "--out",
            "out"
        );
        using Process run = Process.Start(start)!;
        while (!Directory.Exists(_scratch.PathOf("out")) && !run.HasExited)
        {
            await Task.Delay(20);
        }

        using Process signal = Process.Start("sh", ["-c", $"kill -TERM {run.Id}"]);

        Assert.Equal(130, (await Couple.FinishAsync(run)).Code);
        Assert.Contains("\"outcome\": \"cancelled\"", Read("out/run.json"));
    }

    private Task<Exit> RunAsync(params string[] arguments) => Couple.RunAsync(_scratch.Folder, arguments);

    private string Read(string file) => File.ReadAllText(_scratch.PathOf(file));
}
