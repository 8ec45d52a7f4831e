using CouplingEngine.Core.Results;
using CouplingEngine.Reports;
using Serilog;

namespace CouplingEngine.Cli;

internal static class RunCommand
{
    private const int MostThreads = 1024;
    private const double LongestTimeout = 2e6;

    private static readonly Option<string> Out = new("--out") { Description = "The output folder. By default out/ and the config's name.", HelpName = "DIR" };
    private static readonly Option<bool> NoReport = new("--no-report") { Description = "Write no report.html." };
    private static readonly Option<int?> Threads = new("--threads") { Description = "The number of workers. By default one for each core.", HelpName = "N" };
    private static readonly Option<double?> Timeout = new("--timeout") { Description = "Fail if a worker takes longer over one request.", HelpName = "SECONDS" };

    public static Command Create(CancellationToken cancellation)
    {
        var command = new Command("run", "Run a config.") { CommonOptions.Config, CommonOptions.Case, CommonOptions.Set, Out, NoReport, CommonOptions.Plugins, Threads, Timeout };
        command.SetAction((parsed, _) => RunAsync(parsed, cancellation));
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var options = new RunOptions
        {
            Threads = (int)(Within(parsed.GetValue(Threads), Threads.Name, 1, MostThreads) ?? Environment.ProcessorCount),
            Timeout = Within(parsed.GetValue(Timeout), Timeout.Name, 0.001, LongestTimeout) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Observer = new ConsoleObserver(),
        };
        Experiment experiment = CommonOptions.Load(parsed);
        var folder = new RunFolder(parsed.GetValue(Out) ?? Path.Combine("out", Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(CommonOptions.Config))));

        RunRecord run = await experiment.RunAsync(options, cancellation);
        string written = folder.Write(run);
        Log.Information(written == folder.Location ? "The results are in {Folder}" : "The earlier results are kept; what this run has is in {Folder}", written);
        return ExitCode.Of(run.Outcome);
    }

    private static double? Within(double? value, string option, double min, double max) =>
        value is null || (value >= min && value <= max) ? value : throw new InputException($"{option} {value}: give a value from {min} to {max}.");
}
