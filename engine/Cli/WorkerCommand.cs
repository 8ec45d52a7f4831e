using CouplingEngine.Bus.Nats;

namespace CouplingEngine.Cli;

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
        command.SetAction(
            (parsed, _) =>
            {
                ModuleCatalog catalog = CommonOptions.Catalog(parsed);
                return NatsWorker.ServeAsync(
                    new NatsAddress(parsed.GetRequiredValue(Bus)),
                    catalog,
                    CommonOptions.ThreadCount(parsed),
                    () => Jobs.NewWorker(catalog),
                    cancellation
                );
            }
        );
        return command;
    }
}
