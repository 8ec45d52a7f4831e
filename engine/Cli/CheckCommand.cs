using CouplingEngine.Contracts;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Cli;

/// <summary><c>couple check</c>: validates a config, and shows its modules, wiring and values.</summary>
internal static class CheckCommand
{
    /// <summary>A value is shortened to this many characters.</summary>
    private const int LongestValue = 48;

    public static Command Create()
    {
        var command = new Command("check", "Validate a config, and show its wiring and where each value came from.")
        {
            CommonOptions.Config,
            CommonOptions.Case,
            CommonOptions.Set,
            CommonOptions.Strict,
            CommonOptions.Plugins,
        };
        command.SetAction(Check);
        return command;
    }

    private static int Check(ParseResult parsed)
    {
        Experiment experiment = CommonOptions.Load(parsed);
        ShowCases(experiment.Cases);

        int count = experiment.Cases.Count;
        string noun = count == 1 ? "case" : "cases";
        Console.WriteLine($"The config is valid: {count} {noun}.");
        new WarningLines().Write(experiment.Warnings);
        return ExitCode.OfWarnings(parsed, experiment.Warnings.Count);
    }

    /// <summary>
    /// The first case is shown whole, and a later one by the rows in which it differs from the first.
    /// </summary>
    private static void ShowCases(IReadOnlyList<Case> cases)
    {
        HashSet<string> rowsOfFirst = [];
        foreach (var (index, studyCase) in cases.Index())
        {
            string qualifier = index == 0 ? "" : $", where it differs from {cases[0].Name}";
            Console.WriteLine($"Case {studyCase.Name}{qualifier}\n");

            Listing[] listings = ListingsOf(studyCase);
            foreach (Listing listing in listings)
            {
                ConsoleTable.Write(listing.Columns, listing.Rows.Where(row => !rowsOfFirst.Contains(TextOf(row))));
            }

            if (index == 0)
            {
                rowsOfFirst = [.. listings.SelectMany(listing => listing.Rows).Select(TextOf)];
            }
        }
    }

    private static string TextOf(string[] row) => string.Join('\t', row);

    private static Listing[] ListingsOf(Case studyCase)
    {
        IEnumerable<Component> components = studyCase.HasModel ? studyCase.Model.Components : [];
        IEnumerable<Connection> connections = studyCase.HasModel ? studyCase.Model.Connections : [];
        return
        [
            new(["module", "use", "preset", "periods"], [.. components.Select(ModuleRow)]),
            new(["input", "from", "on the way"], [.. connections.Select(ConnectionRow)]),
            new(["key", "value", "unit", "from"], [.. components.SelectMany(ValueRows), .. StudyRows(studyCase)]),
        ];
    }

    private static string[] ModuleRow(Component component) =>
        [component.Name, component.Choice.Entry.Name, component.Choice.Preset?.Name ?? "", component.Clock.ToString()];

    private static string[] ConnectionRow(Connection connection)
    {
        string input = $"{connection.Reader.Name}.{connection.Input.Name}";
        string source = connection.Source?.FullName ?? $"its default, {connection.Input.Default}";
        return [input, source, string.Join("; ", ChangesOnTheWay(connection))];
    }

    private static IEnumerable<string> ChangesOnTheWay(Connection connection)
    {
        var (reader, input, source, factor) = connection;
        if (factor != 1)
        {
            yield return $"{source!.Unit} x {factor:G7} = {input.Unit}";
        }

        if (source?.Owner is not null && input.Kind != QuantityKind.Scalar && source.Clock.Step != reader.Clock.Step)
        {
            string resampled = input.Kind == QuantityKind.Flow ? "averaged" : "interpolated";
            yield return $"{resampled} from {source.Clock.Step}-year to {reader.Clock.Step}-year steps";
        }
    }

    private static IEnumerable<string[]> ValueRows(Component component)
    {
        var configurable = component.Declarations.Where(key => key is ParameterBase or Setting or Series or Control);
        foreach (Declaration declaration in configurable)
        {
            string key = $"{component.Name}.{declaration.Name}";
            if (component.Choice.Values[declaration.Name] is { } value)
            {
                yield return ValueRow(key, value, declaration.UnitText());
            }
            else if (declaration.DefaultText() != "")
            {
                yield return [key, declaration.DefaultText(), declaration.UnitText(), "default"];
            }
        }
    }

    private static IEnumerable<string[]> StudyRows(Case studyCase)
    {
        ConfigNode? study = studyCase.Config["study"];
        return study is null
            ? []
            : study.Members.Select(member => ValueRow($"study.{member.Key}", member.Value, unit: ""));
    }

    private static string[] ValueRow(string key, ConfigNode value, string unit)
    {
        const string Ellipsis = "...";
        string text = value.ToString();
        if (text.Length > LongestValue)
        {
            text = text[..(LongestValue - Ellipsis.Length)] + Ellipsis;
        }

        Origin fileAndLine = value.Origin with { Path = "" };
        return [key, text, unit, fileAndLine.ToString()];
    }

    private sealed record Listing(string[] Columns, string[][] Rows);
}
