using CouplingEngine.Engine.Tests.Messaging;
using CouplingEngine.Testing;

namespace CouplingEngine.Engine.Tests.Shipping;

public sealed class ExternalModuleTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();

    private string Config =>
        _scratch.Write(
            "a.json",
            """{ "version": 1, "time": { "start": 2000, "end": 2003 }, "modules": { "mine": { "use": "py.model" } } }"""
        );

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task The_python_climate_gives_the_welfare_of_the_built_in_one()
    {
        StudyResult builtIn = await Examples.ResultAsync("oracle-simple", "temperature-2.5");
        StudyResult python = await Python.RunAsync(
            Python.Example,
            Repository.Config("oracle-simple"),
            ["temperature-2.5"],
            """modules.climate={"use":"python_example.climate"}"""
        );
        // The config's tolerance is a share of the policy's cost.
        Assert.Equal(builtIn.Value("welfare"), python.Value("welfare"), 0.0005 * builtIn.Value("policy_cost"));
        Assert.InRange(python.Series("temperature").Max(), 2.49, 2.5);
    }

    [SkippableFact]
    public async Task The_example_passes_the_checks()
    {
        await Python.RequireAsync();
        Assert.Equal(15, Conformance.Examine(Python.Example).Count(finding => finding.Problem is null));
    }

    [SkippableFact]
    public async Task Stray_output_does_not_corrupt_the_stream()
    {
        string plugin = Python.Plugin(
            _scratch,
            "print('A banner', end='', flush=True)\n"
                + Script("print('a'); os.write(1, b'b' * 200000); os.system('echo c')")
        );
        StudyResult result = await Python.RunAsync(plugin, Config);
        Assert.Equal([2000, 2001, 2002, 2003], result.Series("year"));
    }

    [SkippableTheory]
    [InlineData("os._exit(3)", "ended with exit code 3")]
    [InlineData("os.kill(os.getpid(), 9)", "ended with exit code 137")]
    [InlineData("1 / 0", "reported: ZeroDivisionError")]
    [InlineData("time.sleep(600)", "gave no answer for 5 s")]
    [InlineData(
        "os.write(PROTOCOL, b'garbage'); time.sleep(600)",
        "sent the bytes 67617262 in place of a message's length"
    )]
    [InlineData(@"os.write(PROTOCOL, b'\0\0\0\2\x81\xa5'); time.sleep(600)", "sent bytes that are not MessagePack")]
    [InlineData("return {'year': 'soon'}", "sent no number for the output 'year'")]
    public async Task A_failing_child_ends_the_run_by_name_and_leaves_no_process(string fault, string cause)
    {
        StudyResult result = await Python.RunAsync(
            Python.Plugin(_scratch, Script(fault), timeout: cause.Contains("5 s") ? 5 : 60),
            Config
        );
        Assert.Equal(Outcome.Failed, result.Outcome);
        Assert.Contains($"module 'mine' (py.model) failed in 2002: 'python3 model.py' {cause}", result.Summary);
        Assert.Contains("last words", result.Summary);
        await AllHaveEndedAsync();
    }

    [SkippableTheory]
    [InlineData("TERM", 130)]
    [InlineData("KILL", 137)]
    public async Task No_process_outlives_a_command_that_is_interrupted_or_killed(string signal, int code)
    {
        await Python.RequireAsync();
        using var run = new WatchedProcess(
            Couple.StartInfo(
                _scratch.Folder,
                "run",
                Config,
                "--plugins",
                Python.Plugin(_scratch, Script("open('busy', 'w').close(); time.sleep(600)"))
            )
        );
        await WatchedProcess.UntilAsync(() => File.Exists(_scratch.PathOf("py", "busy")), () => run.Output);
        run.Signal(signal);
        await run.ExitsAsync(code);
        await AllHaveEndedAsync();
    }

    [SkippableTheory]
    [InlineData("import no_such_library", "No module named 'no_such_library'")]
    [InlineData("print('couple-protocol 2')", "sent version 2 of the protocol, and this program speaks 1")]
    [InlineData(
        "from couple import *\nclass M(Module): outputs = [Output('a', '1', 'stok', '')]\nserve(M())",
        "unknown choice 'stok'. Did you mean 'stock'?"
    )]
    public async Task A_child_that_cannot_describe_itself_is_bad_input(string script, string cause)
    {
        await Python.RequireAsync();
        Assert.Contains(
            cause,
            (
                await Assert.ThrowsAsync<InputException>(() => Python.RunAsync(Python.Plugin(_scratch, script), Config))
            ).Message
        );
    }

    [SkippableFact]
    public async Task A_config_cannot_name_a_command()
    {
        await Python.RequireAsync();
        Task<StudyResult> run = Python.RunAsync(
            Python.Plugin(_scratch, Script("pass")),
            Config,
            null,
            """modules.mine.command=["true"]"""
        );
        Assert.Contains("unknown key 'command'", (await Assert.ThrowsAsync<InputException>(() => run)).Message);
    }

    [SkippableFact]
    public async Task Progress_keeps_a_slow_child_alive() =>
        Assert.Equal(
            2003,
            (
                await Python.RunAsync(
                    Python.Plugin(
                        _scratch,
                        Script("[(time.sleep(0.25), step.report('Thinking', i / 24)) for i in range(24)]"),
                        timeout: 5
                    ),
                    Config
                )
            ).Value("year", 2003)
        );

    [SkippableFact]
    public async Task Fields_lists_and_arrays_in_the_state_pass_both_ways()
    {
        string plugin = Python.Plugin(
            _scratch,
            """
            import numpy
            from couple import *
            class Sum(Module):
                lists = [Parameter("factors", "1", "Their product scales the sum.", [2, 1.5])]
                inputs = [Input("warming", "K", "field", "A map.", reach=["current"])]
                outputs = [Output("summed", "K", "field", "Its scaled sum so far.")]
                def advance(self, step):
                    warming = step.current["warming"]
                    self.total = numpy.array(warming["values"]) + (0 if step.is_first else self.total)
                    return {"summed": {**warming, "values": self.total * numpy.prod(step.parameters["factors"])}}
            serve(Sum())
            """
        );
        StudyResult result = await Python.RunAsync(
            plugin,
            Config,
            null,
            "modules.map.use=impact.pattern_scaling",
            """inputs.temperature={"unit":"K","values":1}"""
        );
        Field warming = result.Fields.Last(row => row.Variable == "warming").Field;
        Field summed = result.Fields.Last(row => row.Variable == "summed").Field;
        Assert.Equal(3 * 4 * warming.Mean(), summed.Mean(), 1e-12);
        Conformance.Verify(plugin);
    }

    [SkippableTheory]
    [InlineData("stock", 0)]
    [InlineData("flow", 10)]
    public async Task A_bmi_model_follows_its_closed_form(string kind, int yearsAhead)
    {
        _scratch.Write(
            "py/slab.py",
            File.ReadAllText(Repository.PathOf("tests", "Engine.Tests", "Shipping", "slab.py"))
        );
        string plugin = Python.Plugin(
            _scratch,
            $$"""
            from couple import serve
            from couple_bmi import BmiModule, Variable
            from slab import *
            serve(BmiModule(Slab, inputs={"forcing": FORCING},
                            outputs={"temperature": Variable(WARMING, "{{kind}}")},
                            parameters={"feedback": FEEDBACK}, step=10))
            """
        );
        StudyResult result = await Python.RunAsync(
            plugin,
            Config,
            null,
            "time.end=2050",
            "modules.mine.feedback=1.5",
            """inputs.forcing={"unit":"W/m2","values":3}"""
        );
        Assert.Equal(3 / 1.5 * (1 - Math.Exp(-1.5 * (50 + yearsAhead) / 30)), result.Value("temperature", 2050), 1e-12);
        Conformance.Verify(plugin);
    }

    [SkippableFact]
    public async Task A_worker_serves_an_installed_plugin()
    {
        await Python.RequireAsync();
        using var cluster = new Cluster();
        await cluster.StartServerAsync();
        (string, string) installed = ("COUPLE_PLUGINS", _scratch.PathOf("installed"));
        using var source = new Core.Plugins.PluginSource(Python.Example);
        new Core.Plugins.PluginStore(installed.Item2).Add(source);
        await cluster.WorkerAsync(environment: installed);

        string[] run = [Path.Combine(Python.Example, "config.json")];
        await Task.WhenAll(
            cluster.Run([.. run, "--bus", cluster.Url], installed).ExitsAsync(0),
            cluster.Run([.. run, "--out", "local"], installed).ExitsAsync(0)
        );
        Assert.Equal(cluster.Read("local", "results.csv"), cluster.Read("out", "results.csv"));
    }

    /// <summary>
    /// A module that gives the year. In 2002 it starts a process, notes both ids, and does something more.
    /// </summary>
    private static string Script(string more) =>
        $$"""
            import os, subprocess, time
            from couple import *
            # The helper moves the standard streams to the first two free descriptors.
            REQUESTS, PROTOCOL = os.pipe()
            os.close(REQUESTS)
            os.close(PROTOCOL)
            class Calendar(Module):
                outputs = [Output("year", "1", "stock", "The year.")]
                def advance(self, step):
                    if step.year == 2002:
                        with open("ids", "w") as ids:
                            print(os.getpid(), subprocess.Popen(["sleep", "600"]).pid, file=ids)
                        print("last words")
                        {{more}}
                    return {"year": step.year}
            serve(Calendar())
            """;

    private static bool IsRunning(string id)
    {
        try
        {
            // An orphan that has ended stays a zombie until the system collects it.
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ");
        }
        catch (IOException)
        {
            return false;
        }
    }

    private Task AllHaveEndedAsync()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Looks for processes in /proc.");
        string[] ids = File.ReadAllText(_scratch.PathOf("py", "ids")).Trim().Split(' ');
        Assert.Equal(2, ids.Length);
        return WatchedProcess.UntilAsync(() => !ids.Any(IsRunning), () => "A process is left behind.");
    }
}
