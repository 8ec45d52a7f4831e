using CouplingEngine.Bus.Nats;

namespace CouplingEngine.Cli;

/// <summary><c>couple worker</c>: answers the requests of the runs on a NATS server.</summary>
internal static class WorkerCommand
{
    private static readonly Option<string> Bus = new("--bus")
    {
        Description = "The NATS server, as nats://HOST:4222.",
        HelpName = "URL",
        Required = true,
    };

    public static Command Create(CancellationToken cancellation)
    {
        var command = new Command("worker", "Work for every run on a NATS server, until stopped.")
        {
            Bus,
            CommonOptions.Threads,
            CommonOptions.Plugins,
        };
        command.SetAction((parsed, _) => ServeAsync(parsed, cancellation));
        return command;
    }

    private static Task ServeAsync(ParseResult parsed, CancellationToken cancellation)
    {
        ModuleCatalog catalog = CommonOptions.Catalog(parsed);
        var server = new NatsAddress(parsed.GetRequiredValue(Bus));
        int threads = CommonOptions.ThreadCount(parsed);
        return NatsWorker.ServeAsync(server, catalog, threads, () => Jobs.NewWorker(catalog), cancellation);
    }
}
