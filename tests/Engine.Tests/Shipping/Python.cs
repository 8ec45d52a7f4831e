using System.ComponentModel;
using System.Diagnostics;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Engine.Tests.Shipping;

internal static class Python
{
    private static readonly Lazy<Task<bool>> IsReady = new(async () =>
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(
                    Environment.GetEnvironmentVariable("COUPLE_PYTHON")!,
                    ["-c", "import msgpack, numpy"]
                )
                {
                    RedirectStandardError = true,
                }
            )!;
            await process.WaitForExitAsync();
            return process.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    });

    public static string Example { get; } = Repository.PathOf("plugins", "Python", "example");

    public static async Task RequireAsync() =>
        Skip.IfNot(await IsReady.Value, "Needs Python with msgpack and NumPy; COUPLE_PYTHON can name it.");

    /// <summary>Writes a plugin whose module <c>py.model</c> is a script, and gives its folder.</summary>
    public static string Plugin(TemporaryFolder scratch, string script, double timeout = 60)
    {
        scratch.Write("py/model.py", script);
        scratch.Write(
            "py/plugin.json",
            $$"""
            { "version": 1, "name": "Py",
              "modules": {
                "py.model": { "description": "A script.", "command": ["python3", "model.py"], "timeout": {{timeout}} } } }
            """
        );
        return scratch.PathOf("py");
    }

    /// <summary>Runs the first case of a config, with the tests' modules and those of a plugin.</summary>
    public static async Task<StudyResult> RunAsync(
        string plugin,
        string config,
        string[]? cases = null,
        params string[] set
    )
    {
        await RequireAsync();
        var catalog = new ModuleCatalog([.. TestEngine.Catalog.Modules, .. ModuleCatalog.In(plugin).Modules], []);
        return (await Experiment.Load(config, cases, set, catalog).RunAsync()).Cases[0].Result;
    }
}
