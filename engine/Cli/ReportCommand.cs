using CouplingEngine.Reports;
using Serilog;

namespace CouplingEngine.Cli;

/// <summary><c>couple report</c>: builds a report from the folders of finished runs.</summary>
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
        command.SetAction(Rebuild);
        return command;
    }

    private static void Rebuild(ParseResult parsed)
    {
        string[] runs = parsed.GetRequiredValue(Runs);
        string defaultFolder = runs.Length == 1 ? runs[0] : Path.Combine("out", "comparison");
        string report = Report.Rebuild(runs, parsed.GetValue(Out) ?? defaultFolder);
        Log.Information("The report is {Path}", report);
    }
}
