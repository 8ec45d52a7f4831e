using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Benchmarks;

/// <summary>
/// What a module in another process costs for each step, and what installed plugins cost a run that uses none of them.
/// </summary>
internal sealed class PluginBenchmark : IBenchmark
{
    private const int Periods = 1000;
    private const int Installed = 50;
    private const int Samples = 15;

    public IEnumerable<Figure> Measure()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("couple-benchmark-");
        string? usual = Environment.GetEnvironmentVariable("COUPLE_PLUGINS");
        try
        {
            return [ExternalStep(folder.FullName), ManyPlugins(folder.FullName)];
        }
        finally
        {
            Environment.SetEnvironmentVariable("COUPLE_PLUGINS", usual);
            folder.Delete(recursive: true);
        }
    }

    /// <summary>The whole step of the example climate, so its few lines of arithmetic count as overhead too.</summary>
    private static Figure ExternalStep(string folder)
    {
        Environment.SetEnvironmentVariable("COUPLE_PYTHON", Bench.Python);
        string config = Path.Combine(folder, "climate.json");
        const int Start = 1995;
        const int End = Start + Periods - 1;
        string text = $$"""
            { "version": 1, "time": { "start": {{Start}}, "end": {{End}} },
              "modules": { "climate": { "use": "python_example.climate", "step": 1 } },
              "inputs": { "concentration": { "unit": "GtC", "values": 900 } } }
            """;
        File.WriteAllText(config, text);

        ModuleCatalog catalog = ModuleCatalog.In(Path.Combine(Bench.Root, "plugins", "Python", "example"));
        Model model = Experiment.Load(config, catalog: catalog).Cases[0].Model;
        using var run = new ForwardRun(Plan.ForAllQuantities(model, [ParameterRef.All(model).First().Independent]));
        double[] sensitivity = [2];
        double seconds = Timing.Warm(() =>
        {
            sensitivity[0] = 5 - sensitivity[0];
            run.Evaluate(sensitivity);
        });
        return new Figure(
            "A step of a module in Python, with its own work",
            seconds / Periods,
            "s",
            "the target",
            200e-6
        );
    }

    /// <summary>
    /// Half are assemblies and half are manifests. Runs with and without them alternate, so that a drift of the machine
    /// cancels.
    /// </summary>
    private static Figure ManyPlugins(string folder)
    {
        string installed = Path.Combine(folder, "installed");
        string assembly = Directory.GetFiles(Path.Combine(ModuleCatalog.BuiltInFolder, "Impacts"), "*.dll")[0];
        for (int plugin = 0; plugin < Installed; plugin += 2)
        {
            File.Copy(assembly, Path.Combine(CreatePluginFolder(plugin), "plugin.dll"));

            int next = plugin + 1;
            string manifest = $$"""
                { "version": 1, "name": "P{{next}}",
                  "modules": { "p{{next}}.model": { "description": "Unused.", "command": ["python3", "model.py"] } } }
                """;
            File.WriteAllText(Path.Combine(CreatePluginFolder(next), "plugin.json"), manifest);
        }

        double added = Enumerable
            .Range(0, Samples)
            .Select(_ => RunWith(installed) - RunWith(Path.Combine(folder, "none")))
            .Order()
            .ElementAt(Samples / 2);
        return new Figure(
            $"Added to a run by {Installed} installed plugins that it does not use",
            added,
            "s",
            "the target",
            0.1
        );

        string CreatePluginFolder(int number) =>
            Directory.CreateDirectory(Path.Combine(installed, $"P{number}")).FullName;

        static double RunWith(string plugins)
        {
            Environment.SetEnvironmentVariable("COUPLE_PLUGINS", plugins);
            return Timing.Once(() => Bench.CoupleRun(Bench.Config("dice2013r"), "--case", "optimal", "--no-report"));
        }
    }
}
