using System.Reflection;
using CouplingEngine.Core.Plugins;
using Module = CouplingEngine.Contracts.Module;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>The engine in this process, with the built-in modules and those that the tests declare.</summary>
internal static class TestEngine
{
    public static ModuleCatalog BuiltIn { get; } = ModuleCatalog.Discover();

    public static ModuleCatalog Catalog { get; } = new([.. BuiltIn.Modules, .. TestModules()], []);

    public static ConfigNode Json(string text) => ConfigParser.Parse(text, new Origin("test.json", Line: 1));

    /// <summary>The model of a config given as text.</summary>
    public static Model Model(string json) => CouplingEngine.Core.Models.Model.Build(Json(json), Catalog);

    /// <summary>The model of one case of a file in <c>configs</c>.</summary>
    public static Model Example(string config, string studyCase, params string[] set) =>
        Experiment.Load(Repository.Config(config), [studyCase], set, Catalog).Cases[0].Model;

    /// <summary>Runs one case of a file in <c>configs</c>.</summary>
    public static async Task<StudyResult> RunAsync(string config, string studyCase, params string[] set) =>
        (await Experiment.Load(Repository.Config(config), [studyCase], set, Catalog).RunAsync()).Cases[0].Result;

    /// <summary>Runs a config of one case, given as text.</summary>
    public static async Task<StudyResult> RunJsonAsync(string json, RunOptions? options = null)
    {
        using var scratch = new TemporaryFolder();
        return Assert
            .Single((await Experiment.Load(scratch.Write("test.json", json), catalog: Catalog).RunAsync(options)).Cases)
            .Result;
    }

    public static Quantity Quantity(this Model model, string name) =>
        model.Require(ConfigNode.Of(name, new Origin("test")));

    public static double Value(this StudyResult result, string variable, int? year = null, string? subcase = null)
    {
        Assert.True(result.Outcome == Outcome.Done, result.Summary);
        return Assert
            .Single(result.Rows, row => row.Variable == variable && row.Year == year && row.Subcase == subcase)
            .Value;
    }

    public static double[] Series(this StudyResult result, string variable)
    {
        Assert.True(result.Outcome == Outcome.Done, result.Summary);
        double[] values = [.. result.Rows.Where(row => row.Variable == variable).Select(row => row.Value)];
        Assert.NotEmpty(values);
        return values;
    }

    private static IEnumerable<ModuleEntry> TestModules()
    {
        var plugin = new Plugin("Tests", "1.0.0", Repository.PathOf("tests", "Engine.Tests", "Support"));
        return from type in typeof(TestEngine).Assembly.GetTypes()
            let offer = type.GetCustomAttribute<ModuleAttribute>()
            where offer is not null
            select new ModuleEntry(offer.Name, offer.Description, null, plugin, () =>
                (Module)Activator.CreateInstance(type, nonPublic: true)!
            );
    }
}
