using System.Diagnostics;
using CouplingEngine.Core.Results;
using Serilog;

namespace CouplingEngine.Cli;

/// <summary>Shows progress and growing tables on standard error, and each case's answer on standard output.</summary>
internal sealed class ConsoleObserver : IRunObserver
{
    // Widths are in characters.
    private const int BarWidth = 30;
    private const int ColumnWidth = 14;
    private const int LabelWidth = 36;

    /// <summary>A terminal redraws one line; a log file gets a new one, and so fewer.</summary>
    private static readonly TimeSpan TimeBetweenBars = TimeSpan.FromSeconds(Console.IsErrorRedirected ? 5 : 0.1);

    private readonly Lock _consoleLock = new();
    private long _lastBarTime = Stopwatch.GetTimestamp();

    /// <summary>The length of the progress bar that stands on the terminal; 0 if none does.</summary>
    private int _barLength;

    private string _caseName = "";

    /// <summary>The headings of the table that is being shown.</summary>
    private IReadOnlyList<string> _columns = [];

    public void CaseStarted(string name)
    {
        _caseName = name;
        _columns = [];
    }

    public void Progress(string activity, double fraction)
    {
        lock (_consoleLock)
        {
            if (Stopwatch.GetElapsedTime(_lastBarTime) < TimeBetweenBars)
            {
                return;
            }

            string filled = new('#', (int)(BarWidth * Math.Clamp(fraction, 0, 1)));
            DrawBar($"{activity} [{filled.PadRight(BarWidth)}] {100 * fraction:F0}%");
            _lastBarTime = Stopwatch.GetTimestamp();
        }
    }

    public void Row(IReadOnlyList<string> columns, IReadOnlyList<Cell> cells)
    {
        lock (_consoleLock)
        {
            ClearBar();
            if (!columns.SequenceEqual(_columns))
            {
                _columns = columns;
                Console.Error.WriteLine($"{_caseName}:");
                WriteTableLine(columns);
            }

            WriteTableLine(cells.Select(cell => cell.ToString()));
        }
    }

    public void CaseFinished(CaseResult result)
    {
        lock (_consoleLock)
        {
            ClearBar();
        }

        var (outcome, summary) = result.Result;
        if (outcome != Outcome.Done)
        {
            string outcomeInWords = Core.Config.Binder.KeyOf(outcome.ToString()).Replace('_', ' ');
            Log.Error("{Case} ({Outcome}): {Summary}", result.Name, outcomeInWords, summary);
            return;
        }

        Console.WriteLine($"{result.Name}: {summary} ({result.Duration.TotalSeconds:0.00} s)");
        WriteHeadline(result.Result.Headline);
    }

    private static void WriteHeadline(List<ResultRow> headline)
    {
        int width = headline.Select(row => Label(row).Length).Append(LabelWidth).Max();
        foreach (ResultRow row in headline)
        {
            string label = Label(row).PadRight(width);
            string unit = row.Unit == "1" ? "" : row.Unit;
            Console.WriteLine($"  {label} {row.Value, 12:G7} {unit}".TrimEnd());
        }
    }

    private static string Label(ResultRow row)
    {
        string name = row.Label ?? (row.Year is null ? row.Variable : $"{row.Variable} in {row.Year}");
        return row.Subcase is null ? name : $"{row.Subcase} {name}";
    }

    private void WriteTableLine(IEnumerable<string> texts)
    {
        var padded = texts.Zip(_columns, (text, heading) => " " + text.PadLeft(Math.Max(ColumnWidth, heading.Length)));
        Console.Error.WriteLine(string.Concat(padded));
    }

    private void DrawBar(string bar)
    {
        if (Console.IsErrorRedirected)
        {
            Console.Error.WriteLine(bar);
            return;
        }

        ClearBar();
        Console.Error.Write(bar);
        _barLength = bar.Length;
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
