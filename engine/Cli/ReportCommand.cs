using CouplingEngine.Reports;
using Serilog;

namespace CouplingEngine.Cli;

internal static class ReportCommand
{
    private static readonly Argument<string[]> Runs = new("DIR")
    {
        Description = "The output folders of finished runs.",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string> Out = new("--out")
    {
        Description = "The folder for report.html. By default the run's own, or out/comparison for several.",
        HelpName = "DIR",
    };

    public static Command Create()
    {
        var command = new Command("report", "Build the report of a finished run again, or one that compares several.")
        {
            Runs,
            Out,
        };
        command.SetAction(parsed =>
        {
            string[] runs = parsed.GetRequiredValue(Runs);
            Log.Information(
                "The report is {Path}",
                Report.Rebuild(
                    runs,
                    parsed.GetValue(Out) ?? (runs is [var only] ? only : Path.Combine("out", "comparison"))
                )
            );
        });
        return command;
    }
}
