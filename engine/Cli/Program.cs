using System.Runtime.InteropServices;
using CouplingEngine.Bus.Nats;
using CouplingEngine.Cli;
using Serilog;
using Serilog.Events;
using Serilog.Sinks.SystemConsole.Themes;

Log.Logger = new LoggerConfiguration()
    .WriteTo.Console(
        outputTemplate: "{Level:w}: {Message:l}{NewLine}",
        standardErrorFromLevel: LogEventLevel.Verbose,
        theme: ConsoleTheme.None
    )
    .CreateLogger();

using var cancellation = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel);

var root = new RootCommand(
    "Couples climate, carbon-cycle, economy and impact modules, and answers questions about them."
)
{
    RunCommand.Create(cancellation.Token),
    CheckCommand.Create(),
    ModulesCommand.Create(),
    ExamplesCommand.Create(),
    PluginCommand.Create(cancellation.Token),
    DataCommand.Create(),
    ReportCommand.Create(),
    SchemaCommand.Create(),
    WorkerCommand.Create(cancellation.Token),
};

try
{
    // An argument that begins with @ is a value like any other, and not the name of a file of arguments.
    ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    if (args.Length > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
    {
        throw UsageError(parsed);
    }

    // Errors and signals are handled here, and not by the library.
    var invocation = new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = null,
    };
    int code = await parsed.InvokeAsync(invocation);
    return args.Length == 0 ? ExitCode.BadInput : code;
}
catch (Exception error) when (error is InputException or RunException)
{
    // A mistyped command line is quoted back, and may hold a password.
    Log.Error("{Message}", NatsAddress.Redact(error.Message));
    return error is InputException ? ExitCode.BadInput : ExitCode.Failed;
}
catch (OperationCanceledException)
{
    return ExitCode.Cancelled;
}

InputException UsageError(ParseResult parsed)
{
    Command command = parsed.CommandResult.Command;
    IEnumerable<Symbol> subcommands = command.Parents.Append(command).Where(symbol => symbol != root);
    string helpCommand = string.Join(' ', ["couple", .. subcommands.Select(symbol => symbol.Name), "--help"]);
    string errors = string.Join(' ', parsed.Errors.Select(error => error.Message));
    return new InputException($"{errors} See '{helpCommand}'.");
}

// The first signal lets the run save what it has; a second ends the process.
void Cancel(PosixSignalContext signal)
{
    signal.Cancel = !cancellation.IsCancellationRequested;
    _ = cancellation.CancelAsync();
}
