using CouplingEngine.Contracts;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Dimensions;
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
        IEnumerable<string[]> values = components.SelectMany(component => ValueRows(component, studyCase.Model));

        // The elements of an indexed input share one row.
        IEnumerable<string[]> wiring = connections.Select(ConnectionRow).DistinctBy(TextOf);
        return
        [
            new(["module", "use", "preset", "periods"], [.. components.Select(ModuleRow)]),
            new(["formula", "unit", "is"], [.. FormulaRows(components)]),
            new(["dimension", "count", "in", "labels"], [.. IndexedRows.Dimensions(components)]),
            new(["input", "from", "on the way"], [.. wiring]),
            new(["key", "value", "unit", "from"], [.. values, .. StudyRows(studyCase)]),
        ];
    }

    private static string[] ModuleRow(Component component) =>
        [component.Name, component.Choice.Entry.Name, component.Choice.Preset?.Name ?? "", PeriodsOf(component)];

    /// <summary>A formula's clock also covers the years that it only reads.</summary>
    private static string PeriodsOf(Component component)
    {
        if (component.Formula is not { } formula)
        {
            return component.Clock.ToString();
        }

        var (first, last) = formula.Years;
        int step = component.Clock.Step;
        return formula.IsScalar ? "one number" : new Clock(first, step, periods: (last - first) / step + 1).ToString();
    }

    private static IEnumerable<string[]> FormulaRows(IEnumerable<Component> components) =>
        from component in components
        where component.Formula is not null
        select new[] { component.Name, component.Formula!.Unit, component.Formula.Text };

    private static string[] ConnectionRow(Connection connection)
    {
        Component reader = connection.Reader;
        string input = reader.Formula is null ? $"{reader.Name}.{IndexedRows.NameOf(connection.Input)}" : reader.Name;
        string source = IndexedRows.SourceOf(connection) ?? $"its default, {connection.Input.Default}";
        return [input, source, string.Join("; ", ChangesOnTheWay(connection))];
    }

    private static IEnumerable<string> ChangesOnTheWay(Connection connection)
    {
        var (reader, input, source, factor) = connection;
        if (source?.Parts is [var part, ..])
        {
            yield return $"summed over {part.Element!.Dimension}";
        }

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

    private static IEnumerable<string[]> ValueRows(Component component, Model model)
    {
        var configurable = component.Choice.Reflected.Configurable;
        foreach (Declaration declaration in configurable.Where(key => key.Elements().Any(element => element.InUse)))
        {
            string key = $"{component.Name}.{declaration.Name}";
            if (declaration.AsIndexed() is not null)
            {
                foreach (var (name, text, origin) in IndexedRows.Values(component, declaration, model))
                {
                    yield return [$"{component.Name}.{name}", Shorten(text), declaration.UnitText(), origin];
                }
            }
            else if (component.Choice.Values[declaration.Name] is { } value)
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
        Origin fileAndLine = value.Origin with { Path = "" };
        return [key, Shorten(value.ToString()), unit, fileAndLine.ToString()];
    }

    private static string Shorten(string text)
    {
        const string Ellipsis = "...";
        return text.Length > LongestValue ? text[..(LongestValue - Ellipsis.Length)] + Ellipsis : text;
    }

    private sealed record Listing(string[] Columns, string[][] Rows);
}
