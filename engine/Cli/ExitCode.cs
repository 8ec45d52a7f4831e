using CouplingEngine.Core.Results;

namespace CouplingEngine.Cli;

internal static class ExitCode
{
    public const int Done = 0, Failed = 1, BadInput = 2, Cancelled = 130;

    public static int Of(Outcome outcome) => outcome switch
    {
        Outcome.Done => Done,
        Outcome.Cancelled => Cancelled,
        _ => Failed,
    };
}
