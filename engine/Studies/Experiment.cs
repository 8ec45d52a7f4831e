using System.Diagnostics;
using System.Text.Json.Nodes;
using CouplingEngine.Bus;
using CouplingEngine.Bus.Journaling;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies;

public sealed record RunOptions
{
    /// <summary>The number of workers in this process.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>How long a worker may take over one request.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The way to workers elsewhere, in place of threads. The caller disposes it.</summary>
    internal ITransport? Transport { get; init; }

    /// <summary>Where finished work is kept, and looked up first.</summary>
    internal Journal? Journal { get; init; }

    public IRunObserver? Observer { get; init; }
}

/// <summary>A config that is read and checked: the way into the engine, for the command and for other programs.</summary>
public sealed class Experiment
{
    /// <summary>Cases that end within this time of the start are not journaled: packing them would take a good part of it.</summary>
    private static readonly TimeSpan WorthKeeping = TimeSpan.FromSeconds(1);

    private readonly ModuleCatalog _catalog;
    private readonly FileSource _files;

    private Experiment(ConfigFile config, ModuleCatalog catalog, FileSource files)
    {
        (Config, _catalog, _files) = (config.Resolved, catalog, files);
        Cases = [.. config.Scenarios().Select(scenario => new Case(scenario, catalog, files))];
        foreach (Case studyCase in Cases)
        {
            studyCase.Check();
        }
    }

    /// <summary>Those that are known before any case runs. The results hold them too, with all others.</summary>
    public IReadOnlyList<CaseWarning> Warnings =>
        field ??= CaseWarning.Merge([
            .. Cases.Select(studyCase => (studyCase.Name, studyCase.WarningsBeforeRun.AsEnumerable())),
        ]);

    /// <summary>Resolved, and runnable as it stands.</summary>
    internal ConfigNode Config { get; }

    internal IReadOnlyList<Case> Cases { get; }

    /// <summary>Those of every module that a case names anywhere, since a study may swap one in.</summary>
    public IReadOnlyList<Plugin> Plugins =>
        field ??= [
            .. Cases
                .SelectMany(studyCase => studyCase.Config.Texts())
                .Distinct()
                .Join(_catalog.Modules, text => text, module => module.Name, (_, module) => module.Plugin)
                .Distinct(),
        ];

    internal RunIdentity Identity => RunIdentity.Of(Config, Plugins, _files.Hashes);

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
        return new Experiment(
            ConfigFile.Load(path, files, cases ?? [], set ?? []),
            catalog ?? ModuleCatalog.Discover(),
            files
        );
    }

    /// <summary>The JSON Schema of configs that use the modules of a catalog.</summary>
    public static JsonObject SchemaFor(ModuleCatalog catalog)
    {
        JsonObject schema = Schema
            .Of(typeof(ConfigKeys))
            .And("$schema", "http://json-schema.org/draft-07/schema#")
            .And("required", new JsonArray("version"));
        JsonNode keys = schema["properties"]!;
        keys["$schema"] = Schema.Of(typeof(string));
        keys["modules"]!["anyOf"]![0] = ModuleSchema.Build(catalog);
        keys["study"]!["anyOf"]![0] = StudyKeys.Schema();
        return schema;
    }

    /// <summary>Runs the cases in order. One that fails does not stop the next; after a cancellation the rest are listed as not run.</summary>
    /// <exception cref="InputException">A fault of the config showed only now, and no earlier case has results to keep.</exception>
    public async Task<RunRecord> RunAsync(RunOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new RunOptions();
        DateTimeOffset started = DateTimeOffset.UtcNow;
        await using var threads = new InProcessTransport(options.Threads, () => Jobs.NewWorker(_catalog));
        ITransport transport = options.Journal is null
            ? options.Transport ?? threads
            : new JournalingTransport(options.Transport ?? threads, options.Journal);
        List<CaseResult> results = [];
        foreach (Case studyCase in Cases)
        {
            if (results is [.., { Result.Outcome: Outcome.Cancelled }])
            {
                results.Add(
                    new CaseResult(
                        studyCase.Name,
                        new StudyResult(Outcome.Cancelled, "Not run, as the run was cancelled."),
                        TimeSpan.Zero
                    )
                );
                continue;
            }

            options.Observer?.CaseStarted(studyCase.Name);
            var context = new StudyContext(
                transport,
                options.Timeout,
                options.Observer,
                new WarningLog(),
                cancellation
            );
            results.Add(
                await RunCaseAsync(studyCase, context, options.Journal, started, keepsBadInput: results.Count > 0)
            );
            options.Observer?.CaseFinished(results[^1]);
        }

        return new RunRecord(Config, results, _files.Hashes, started) { Plugins = Plugins };
    }

    private static async Task<CaseResult> RunCaseAsync(
        Case studyCase,
        StudyContext context,
        Journal? journal,
        DateTimeOffset started,
        bool keepsBadInput
    )
    {
        long since = Stopwatch.GetTimestamp();
        StudyResult result;
        bool isBadInput = false;
        try
        {
            result = await AnswerAsync(studyCase, context, journal, started);
        }
        catch (Exception error) when (error is RunException || (error is InputException && keepsBadInput))
        {
            isBadInput = error is InputException;
            result = new StudyResult(Outcome.Failed, error.Message);
        }
        catch (OperationCanceledException) when (context.Monitor.Cancellation.IsCancellationRequested)
        {
            result = new StudyResult(Outcome.Cancelled, "The run was cancelled.");
        }

        result = result with
        {
            Warnings = [.. studyCase.WarningsBeforeRun.Concat(result.Warnings).DistinctBy(warning => warning.Cause)],
        };
        return new CaseResult(studyCase.Name, result, Stopwatch.GetElapsedTime(since))
        {
            Model = studyCase.HasModel ? studyCase.Model : null,
            IsBadInput = isBadInput,
        };
    }

    private static async Task<StudyResult> AnswerAsync(
        Case studyCase,
        StudyContext context,
        Journal? journal,
        DateTimeOffset started
    )
    {
        UInt128 key = Journal.KeyOf($"case {studyCase.Name}", []);
        if (journal?.Find(key) is { } finished)
        {
            StudyResult kept = PayloadSerializer.Unpack<StudyResult>(finished);
            // Not every journal holds warnings, and unpacking gives null for what is missing.
            return kept with { Warnings = kept.Warnings ?? [] };
        }

        StudyResult result = await studyCase.RunAsync(context);
        result.Warnings.AddRange(context.Monitor.Log!.ToArray());
        result.Warnings.AddRange(studyCase.IdleKeys(result, context.Monitor));
        if (DateTimeOffset.UtcNow - started > WorthKeeping)
        {
            journal?.Add(key, PayloadSerializer.Pack(result));
        }

        return result;
    }
}
