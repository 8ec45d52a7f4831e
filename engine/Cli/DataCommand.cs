using CouplingEngine.Core.Config;
using CouplingEngine.Core.Data;
using CouplingEngine.Core.Results;
using CouplingEngine.Reports;
using Serilog;

namespace CouplingEngine.Cli;

internal static class DataCommand
{
    private const int MostFaultsShown = 10;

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
        command.SetAction(parsed =>
            Print(DataFile.Read(new FileSource(), parsed.GetRequiredValue(File)), parsed.GetValue(List))
        );
        return command;
    }

    /// <summary>Prints the sound series and names the faults of the others, as a run could use the former.</summary>
    private static int Print(DataFile file, bool list)
    {
        string[] labels = [.. file.Series.SelectMany(series => series.Labels).Select(label => label.Key).Distinct()];
        using (var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16))
        {
            Csv.WriteRow(
                output,
                [
                    .. labels.Select(label => (Cell)label),
                    "variable",
                    "unit",
                    .. list ? ["first_year", "last_year", "values"] : new Cell[] { "year", "value" },
                ]
            );
            foreach (DataSeries series in file.Series.Where(series => series.Fault is null))
            {
                Cell[] name = [.. labels.Select(label => (Cell)series.Label(label)), series.Variable, series.Unit];
                int?[] years = [.. series.Years.Select(year => (int?)year).DefaultIfEmpty()];
                IEnumerable<Cell[]> rows = list
                    ?
                    [
                        [years.Min(), years.Max(), series.Values.Count],
                    ]
                    : years.Zip(series.Values, (year, value) => new Cell[] { year, value });
                foreach (Cell[] row in rows)
                {
                    Csv.WriteRow(output, [.. name, .. row]);
                }
            }
        }

        string[] faults = [.. file.Faults, .. file.Series.Select(series => series.Fault).OfType<string>()];
        foreach (string fault in faults.Take(MostFaultsShown))
        {
            Log.Error("{Fault}", fault);
        }

        if (faults.Length > MostFaultsShown)
        {
            Log.Error("{Count} more series have faults", faults.Length - MostFaultsShown);
        }

        return faults.Length == 0 ? ExitCode.Done : ExitCode.BadInput;
    }
}
