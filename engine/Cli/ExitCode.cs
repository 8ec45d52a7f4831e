using CouplingEngine.Core.Results;
using Serilog;

namespace CouplingEngine.Cli;

internal static class ExitCode
{
    public const int Done = 0,
        Failed = 1,
        BadInput = 2,
        Cancelled = 130;

    public static int Of(RunRecord run) =>
        run.Outcome switch
        {
            Outcome.Done => Done,
            Outcome.Cancelled => Cancelled,
            _ => run.Cases.Any(studyCase => studyCase.IsBadInput) ? BadInput : Failed,
        };

    /// <summary>For a command that has done its work: a failure only if it was strict and there were warnings.</summary>
    public static int OfWarnings(ParseResult parsed, int warnings)
    {
        if (warnings == 0 || !parsed.GetValue(CommonOptions.Strict))
        {
            return Done;
        }

        Log.Error("--strict allows no warning, and there {Count}", warnings == 1 ? "is one" : $"are {warnings}");
        return Failed;
    }
}
