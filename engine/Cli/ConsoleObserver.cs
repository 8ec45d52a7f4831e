using System.Diagnostics;
using CouplingEngine.Core.Results;
using Serilog;

namespace CouplingEngine.Cli;

/// <summary>Shows progress and growing tables on standard error, and each case's answer on standard output.</summary>
internal sealed class ConsoleObserver : IRunObserver
{
    private const int BarWidth = 30,
        ColumnWidth = 14,
        LabelWidth = 36;

    /// <summary>A terminal redraws one line; a log file gets a new one, and so fewer.</summary>
    private static readonly TimeSpan BetweenBars = TimeSpan.FromSeconds(Console.IsErrorRedirected ? 5 : 0.1);

    private readonly Lock _console = new();
    private long _lastBar = Stopwatch.GetTimestamp();
    private int _barLength;
    private string _case = "";
    private IReadOnlyList<string> _columns = [];

    public void CaseStarted(string name) => (_case, _columns) = (name, []);

    public void Progress(string activity, double fraction)
    {
        lock (_console)
        {
            if (Stopwatch.GetElapsedTime(_lastBar) < BetweenBars)
            {
                return;
            }

            int filled = (int)(BarWidth * Math.Clamp(fraction, 0, 1));
            string bar = $"{activity} [{new string('#', filled), -BarWidth}] {100 * fraction:F0}%";
            ClearBar();
            Console.Error.Write(Console.IsErrorRedirected ? bar + Environment.NewLine : bar);
            (_lastBar, _barLength) = (Stopwatch.GetTimestamp(), Console.IsErrorRedirected ? 0 : bar.Length);
        }
    }

    public void Row(IReadOnlyList<string> columns, IReadOnlyList<Cell> cells)
    {
        lock (_console)
        {
            ClearBar();
            if (!columns.SequenceEqual(_columns))
            {
                Console.Error.WriteLine($"{_case}:");
                Console.Error.WriteLine(string.Concat(columns.Select(column => " " + column.PadLeft(ColumnWidth))));
            }

            _columns = columns;
            Console.Error.WriteLine(
                string.Concat(
                    cells.Select((cell, i) => " " + cell.ToString().PadLeft(Math.Max(ColumnWidth, columns[i].Length)))
                )
            );
        }
    }

    public void CaseFinished(CaseResult result)
    {
        lock (_console)
        {
            ClearBar();
        }

        var (outcome, summary) = result.Result;
        if (outcome != Outcome.Done)
        {
            Log.Error(
                "{Case} ({Outcome}): {Summary}",
                result.Name,
                Core.Config.Binder.KeyOf(outcome.ToString()).Replace('_', ' '),
                summary
            );
            return;
        }

        Console.WriteLine($"{result.Name}: {summary} ({result.Duration.TotalSeconds:0.00} s)");
        int width = result.Result.Headline.Aggregate(LabelWidth, (widest, row) => Math.Max(widest, Label(row).Length));
        foreach (ResultRow row in result.Result.Headline)
        {
            Console.WriteLine(
                $"  {Label(row).PadRight(width)} {row.Value, 12:G7} {(row.Unit == "1" ? "" : row.Unit)}".TrimEnd()
            );
        }
    }

    private static string Label(ResultRow row)
    {
        string name = row.Label ?? (row.Year is null ? row.Variable : $"{row.Variable} in {row.Year}");
        return row.Subcase is null ? name : $"{row.Subcase} {name}";
    }

    private void ClearBar()
    {
        if (_barLength > 0)
        {
            Console.Error.Write($"\r{new string(' ', _barLength)}\r");
            _barLength = 0;
        }
    }
}
