using System.Text.Json.Nodes;
using CouplingEngine.Bus;
using CouplingEngine.Bus.Journaling;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies;

/// <summary>
/// A config that is read and checked: the way into the engine, for the command and for other programs.
/// </summary>
public sealed class Experiment
{
    private readonly ModuleCatalog _catalog;
    private readonly FileSource _files;
    private readonly string _configPath;

    private Experiment(string configPath, ConfigFile config, ModuleCatalog catalog, FileSource files)
    {
        _configPath = Path.GetFullPath(configPath);
        _catalog = catalog;
        _files = files;
        Config = config.Resolved;
        var lastModel = new LastModel();
        Cases = [.. config.ResolveCases().Select(each => new Case(each, catalog, files) { LastModel = lastModel })];
        foreach (Case studyCase in Cases)
        {
            WithinMemory(studyCase, () => studyCase.Check());
        }
    }

    /// <summary>The warnings that are known before any case runs. The results hold them too, with all others.</summary>
    public IReadOnlyList<CaseWarning> Warnings => field ??= MergeWarningsBeforeRun();

    /// <summary>The plugins of every module that a case names anywhere, since a study may swap one in.</summary>
    public IReadOnlyList<Plugin> Plugins => field ??= FindPlugins();

    /// <summary>Resolved, and runnable as it stands.</summary>
    internal ConfigNode Config { get; }

    internal IReadOnlyList<Case> Cases { get; }

    internal RunIdentity Identity => RunIdentity.Create(Config, Plugins, _files.Hashes);

    internal RunInputs Inputs => new(_configPath, [.. _files.Hashes.Keys]);

    internal ExpectedOutput[] ExpectedOutputs => [.. Cases.Select(studyCase => studyCase.ExpectedOutput)];

    /// <summary>Reads a config, and checks every case that is to run.</summary>
    /// <param name="cases">The cases to run; none runs all.</param>
    /// <param name="set">Changes as <c>PATH=JSON</c>.</param>
    /// <param name="catalog">By default, the built-in and the installed plugins.</param>
    /// <exception cref="InputException">Anything is wrong with any case.</exception>
    public static Experiment Load(
        string path,
        IReadOnlyCollection<string>? cases = null,
        IEnumerable<string>? set = null,
        ModuleCatalog? catalog = null
    )
    {
        var files = new FileSource();
        ConfigFile config = ConfigFile.Load(path, files, cases ?? [], set ?? []);
        return new Experiment(path, config, catalog ?? ModuleCatalog.Discover(), files);
    }

    /// <summary>The JSON Schema of configs that use the modules of a catalog.</summary>
    public static JsonObject SchemaFor(ModuleCatalog catalog)
    {
        JsonObject schema = Schema.ForType(typeof(ConfigKeys));
        schema["$schema"] = "http://json-schema.org/draft-07/schema#";
        schema["required"] = new JsonArray("version");

        // A key's first alternative is its value, and the other is null.
        JsonNode keys = schema["properties"]!;
        keys["$schema"] = Schema.ForType(typeof(string));
        keys["modules"]!["anyOf"]![0] = ModuleSchema.Build(catalog);
        keys["study"]!["anyOf"]![0] = StudyKeys.Schema();
        JsonObject ofCase = CaseSchema.For(schema);
        keys["cases"]!["anyOf"]![0] = Schema.MapOf(ofCase);
        schema["allOf"] = new JsonArray(CaseSchema.KnownKeysUnlessFormulas(ofCase));
        return schema;
    }

    /// <summary>
    /// Runs the cases in order. One that fails does not stop the next. After a cancellation, the rest are listed as not
    /// run.
    /// </summary>
    /// <exception cref="InputException">
    /// A fault of the config showed only now, and no earlier case has results to keep.
    /// </exception>
    public async Task<RunRecord> RunAsync(RunOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new RunOptions();
        DateTimeOffset started = DateTimeOffset.UtcNow;

        await using var threads = new InProcessTransport(options.Threads, () => Jobs.NewWorker(_catalog));
        ITransport transport = options.Transport ?? threads;
        if (options.Journal is not null)
        {
            transport = new JournalingTransport(transport, options.Journal, Jobs.Retries);
        }

        var runner = new CaseRunner(transport, options, started, cancellation);
        List<CaseResult> results = await runner.RunAllAsync(Cases);
        return new RunRecord(Config, results, _files.Hashes, started) { Plugins = Plugins, ConfigPath = _configPath };
    }

    private static void WithinMemory(Case studyCase, Action prepare)
    {
        try
        {
            prepare();
        }
        catch (OutOfMemoryException error)
        {
            throw new InputException(MemoryShortage.Describe($"The case '{studyCase.Name}'"), error);
        }
    }

    private CaseWarning[] MergeWarningsBeforeRun()
    {
        foreach (Case studyCase in Cases)
        {
            WithinMemory(studyCase, () => _ = studyCase.WarningsBeforeRun);
        }

        var byCase = Cases.Select(studyCase => (studyCase.Name, studyCase.WarningsBeforeRun.AsEnumerable()));
        return CaseWarning.Merge([.. byCase]);
    }

    private List<Plugin> FindPlugins()
    {
        IEnumerable<string> texts = Cases.SelectMany(studyCase => studyCase.Config.AllStrings()).Distinct();
        var named = texts.SelectMany(text => _catalog.Modules.Where(module => module.Name == text));
        return [.. named.Select(module => module.Plugin).Distinct()];
    }
}
