using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data;
using CouplingEngine.Core.Results;
using CouplingEngine.Reports;
using Serilog;

namespace CouplingEngine.Cli;

/// <summary><c>couple data</c>: prints the series of a data file as the engine reads them.</summary>
internal static class DataCommand
{
    private const int MaxFaultsShown = 10;
    private const int OutputBufferSize = 1 << 16;

    private static readonly Argument<string> File = new("FILE")
    {
        Description = "An IAMC table, a table of years or a results.csv, as CSV, text or xlsx.",
    };
    private static readonly Option<bool> List = new("--list")
    {
        Description = "One row for each series, with its span of years.",
    };

    public static Command Create()
    {
        var command = new Command("data", "Print what the reader makes of a data file, as tidy CSV.") { File, List };
        command.SetAction(Print);
        return command;
    }

    /// <summary>Prints the sound series, which a run could use, and names the faults of the others.</summary>
    private static int Print(ParseResult parsed)
    {
        DataFile file = DataFile.Read(new FileSource(), parsed.GetRequiredValue(File));
        WriteSoundSeries(file, summarize: parsed.GetValue(List));

        string[] faults = [.. file.Faults, .. file.Series.Select(series => series.Fault).OfType<string>()];
        LogFaults(faults);
        return faults.Length == 0 ? ExitCode.Done : ExitCode.BadInput;
    }

    /// <param name="summarize">Whether a series gets one row, and not one for each of its values.</param>
    private static void WriteSoundSeries(DataFile file, bool summarize)
    {
        using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: OutputBufferSize);
        string[] labels = [.. file.Series.SelectMany(series => series.Labels).Select(label => label.Key).Distinct()];
        Cell[] valueHeadings = summarize ? ["first_year", "last_year", "values"] : ["year", "value"];
        Csv.WriteRow(output, [.. labels.Select(label => (Cell)label), "variable", "unit", .. valueHeadings]);

        foreach (DataSeries series in file.Series.Where(series => series.Fault is null))
        {
            Cell[] name = [.. labels.Select(label => (Cell)series.Label(label)), series.Variable, series.Unit];
            if (summarize)
            {
                int?[] years = [.. series.Years.Select(year => (int?)year)];
                Csv.WriteRow(output, [.. name, years.Min(), years.Max(), series.Values.Count]);
                continue;
            }

            foreach (var (year, value) in series.Years.Zip(series.Values))
            {
                Csv.WriteRow(output, [.. name, year, value]);
            }
        }
    }

    private static void LogFaults(string[] faults)
    {
        foreach (string fault in faults.Take(MaxFaultsShown))
        {
            Log.Error("{Fault}", fault);
        }

        if (faults.Length > MaxFaultsShown)
        {
            Log.Error("{Count} more series have faults", faults.Length - MaxFaultsShown);
        }
    }
}
