using CouplingEngine.Bus;
using CouplingEngine.Bus.Journaling;
using CouplingEngine.Bus.Nats;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Results;
using CouplingEngine.Reports;
using Serilog;

namespace CouplingEngine.Cli;

internal static class RunCommand
{
    private static readonly Option<string> Out = new("--out")
    {
        Description = "The output folder. By default out/ and the config's name.",
        HelpName = "DIR",
    };
    private static readonly Option<bool> NoReport = new("--no-report") { Description = "Write no report.html." };
    private static readonly Option<bool> Resume = new("--resume")
    {
        Description = "Continue the run in the output folder, without repeating finished work.",
    };
    private static readonly Option<string> Bus = new("--bus")
    {
        Description = "Send the work to the workers of a NATS server, as nats://HOST:4222.",
        HelpName = "URL",
    };
    private static readonly Option<double?> Wait = new("--wait")
    {
        Description = "With --bus, how long to go without any worker. By default 10.",
        HelpName = "SECONDS",
    };
    private static readonly Option<double?> Timeout = new("--timeout")
    {
        Description = "Fail if a worker takes longer over one request.",
        HelpName = "SECONDS",
    };

    public static Command Create(CancellationToken cancellation)
    {
        var command = new Command("run", "Run a config.")
        {
            CommonOptions.Config,
            CommonOptions.Case,
            CommonOptions.Set,
            CommonOptions.Strict,
            Out,
            NoReport,
            CommonOptions.Plugins,
            CommonOptions.Threads,
            Resume,
            Bus,
            Wait,
            Timeout,
        };
        command.SetAction((parsed, _) => RunAsync(parsed, cancellation));
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var options = new RunOptions
        {
            Threads = CommonOptions.ThreadCount(parsed),
            Timeout = Seconds(parsed, Timeout),
            Observer = new ConsoleObserver(),
        };
        NatsAddress? server = parsed.GetValue(Bus) is { } url ? new NatsAddress(url) : null;
        TimeSpan wait = Seconds(parsed, Wait) ?? TimeSpan.FromSeconds(10);
        Experiment experiment = CommonOptions.Load(parsed);
        var folder = new RunFolder(
            parsed.GetValue(Out)
                ?? Path.Combine("out", Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(CommonOptions.Config)))
        );
        using IDisposable exclusive = FolderLock.Acquire(folder.Location);
        using Journal? journal = parsed.GetValue(Resume)
            ? Resumed(folder.Location, experiment.Identity)
            : Journal.Start(folder.Location, experiment.Identity);
        if (journal is null)
        {
            Log.Information("The run in {Folder} is already done", folder.Location);
            return ExitCode.OfWarnings(parsed, RepeatWarnings(folder.Location));
        }

        // What is known already is said before a long run, and not only after it.
        var warnings = new WarningLines();
        warnings.Write(experiment.Warnings);
        await using ITransport? transport = server is null
            ? null
            : await NatsTransport.ConnectAsync(
                server,
                experiment.Plugins,
                Path.GetFullPath(folder.Location),
                wait,
                cancellation
            );
        RunRecord run = await experiment.RunAsync(
            options with
            {
                Transport = transport,
                Journal = journal,
            },
            cancellation
        );
        warnings.Write(run.Warnings);
        string written = folder.Write(run, report: !parsed.GetValue(NoReport));
        Log.Information(
            written == folder.Location
                ? "The results are in {Folder}"
                : "The earlier results are kept; what this run has is in {Folder}",
            written
        );
        if (run.Outcome < Outcome.Failed)
        {
            journal.Discard();
        }
        else if (journal.HasWork)
        {
            Log.Information("The finished work is saved. Add --resume to the same command to continue");
        }

        return run.Outcome == Outcome.Done ? ExitCode.OfWarnings(parsed, warnings.Count) : ExitCode.Of(run);
    }

    /// <returns>How many the finished run in a folder has.</returns>
    private static int RepeatWarnings(string folder)
    {
        IReadOnlyList<ConfigNode> warnings = new FileSource()
            .ReadJson(Path.Combine(folder, RunManifest.FileName))["warnings"]
            ?.Items
            ?? [];
        foreach (ConfigNode warning in warnings)
        {
            Log.Warning("{Warning}", warning["message"]?.Text);
        }

        return warnings.Count;
    }

    /// <summary>Null if the folder holds this very run, done.</summary>
    private static Journal? Resumed(string folder, RunIdentity identity)
    {
        if (Journal.Resume(folder, identity) is { } journal)
        {
            return journal;
        }

        string manifest = Path.Combine(folder, "run.json");
        ConfigNode? earlier = File.Exists(manifest) ? new FileSource().ReadJson(manifest) : null;
        if (earlier is not null && identity.ChangeSince(new RunIdentity(earlier)) is { } change)
        {
            throw Journal.Refusal(folder, change);
        }

        return earlier?["outcome"]?.Text == Binder.KeyOf(nameof(Outcome.Done)) ? null : Journal.Start(folder, identity);
    }

    private static TimeSpan? Seconds(ParseResult parsed, Option<double?> option) =>
        CommonOptions.Within(parsed.GetValue(option), option.Name, 0.001, 2e6) is { } seconds
            ? TimeSpan.FromSeconds(seconds)
            : null;
}
