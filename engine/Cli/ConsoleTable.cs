using Spectre.Console;

namespace CouplingEngine.Cli;

/// <summary>A table on standard output. Its cells are plain text, never markup.</summary>
internal static class ConsoleTable
{
    /// <summary>Wide enough that a pipe or a file gets one line a row.</summary>
    private const int RedirectedWidth = 400;

    public static void Write(string[] columns, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.None);
        Array.ForEach(columns, column =>
            table.AddColumn(new TableColumn(new Text(column, new Style(decoration: Decoration.Bold))).PadRight(2))
        );
        foreach (string[] row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        if (table.Rows.Count == 0)
        {
            return;
        }

        using var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect,
            }
        );
        console.Profile.Width = Console.IsOutputRedirected ? RedirectedWidth : Math.Max(Console.WindowWidth, 60);
        console.Write(table);
        Console.WriteLine(string.Join(Environment.NewLine, text.ToString().Split('\n').Select(line => line.TrimEnd())));
    }

    public static void WriteMarkdown(string[] columns, IEnumerable<string[]> rows)
    {
        if (rows.ToList() is { Count: > 0 } body)
        {
            string[][] lines = [columns, [.. columns.Select(_ => "---")], .. body];
            Console.WriteLine(
                string.Concat(
                    lines.Select(cells =>
                        $"| {string.Join(" | ", cells.Select(cell => cell.Replace("|", "\\|").Replace("*", "\\*")))} |\n"
                    )
                )
            );
        }
    }
}
