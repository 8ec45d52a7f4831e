using CouplingEngine.Core.Results;
using Serilog;

namespace CouplingEngine.Cli;

/// <summary>The codes with which the command exits. Scripts rely on them.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    /// <summary>As a shell reports a program that Ctrl-C has ended.</summary>
    public const int Cancelled = 130;

    public static int Of(RunRecord run) =>
        run.Outcome switch
        {
            Outcome.Done => Done,
            Outcome.Cancelled => Cancelled,
            _ when run.Cases.Any(studyCase => studyCase.IsBadInput) => BadInput,
            _ => Failed,
        };

    /// <summary>
    /// For a command that has done its work: a failure only if it was strict and there were warnings.
    /// </summary>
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
