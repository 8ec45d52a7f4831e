using Spectre.Console;

namespace CouplingEngine.Cli;

/// <summary>
/// Writes a table to standard output, unless it has no rows. Its cells are literal text, never markup.
/// </summary>
internal static class ConsoleTable
{
    /// <summary>Wide enough that a pipe or a file gets one line a row.</summary>
    private const int RedirectedWidth = 400;

    private const int MinTerminalWidth = 60;

    public static void Write(string[] columns, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.None);
        foreach (string column in columns)
        {
            var heading = new Text(column, new Style(decoration: Decoration.Bold));
            table.AddColumn(new TableColumn(heading).PadRight(2));
        }

        foreach (string[] row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        if (table.Rows.Count > 0)
        {
            IEnumerable<string> lines = Render(table).Split('\n').Select(line => line.TrimEnd());
            Console.WriteLine(string.Join(Environment.NewLine, lines));
        }
    }

    public static void WriteMarkdown(string[] columns, IEnumerable<string[]> rows)
    {
        string[][] body = [.. rows];
        if (body.Length == 0)
        {
            return;
        }

        string[] rule = [.. columns.Select(_ => "---")];
        string[][] lines = [columns, rule, .. body];
        Console.WriteLine(string.Concat(lines.Select(MarkdownLine)));
    }

    private static string Render(Table table)
    {
        using var text = new StringWriter();
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect,
        };
        IAnsiConsole console = AnsiConsole.Create(settings);
        console.Profile.Width = Console.IsOutputRedirected
            ? RedirectedWidth
            : Math.Max(Console.WindowWidth, MinTerminalWidth);
        console.Write(table);
        return text.ToString();
    }

    private static string MarkdownLine(string[] cells)
    {
        IEnumerable<string> escaped = cells.Select(cell => cell.Replace("|", "\\|").Replace("*", "\\*"));
        return $"| {string.Join(" | ", escaped)} |\n";
    }
}
