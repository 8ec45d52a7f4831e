using CouplingEngine.Contracts;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Cli;

internal static class CheckCommand
{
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
        command.SetAction(parsed =>
        {
            Experiment experiment = CommonOptions.Load(parsed);
            Check(experiment);
            new WarningLines().Write(experiment.Warnings);
            return ExitCode.OfWarnings(parsed, experiment.Warnings.Count);
        });
        return command;
    }

    private static void Check(Experiment experiment)
    {
        // A later case shows only the rows in which it differs from the first.
        HashSet<string>? shown = null;
        foreach (Case studyCase in experiment.Cases)
        {
            Console.WriteLine(
                $"Case {studyCase.Name}{(shown is null ? "" : $", where it differs from {experiment.Cases[0].Name}")}\n"
            );
            (string[] Columns, IEnumerable<string[]> Rows)[] listings =
            [
                (
                    ["module", "use", "preset", "periods"],
                    studyCase.HasModel ? studyCase.Model.Components.Select(Describe) : []
                ),
                (
                    ["input", "from", "on the way"],
                    studyCase.HasModel ? studyCase.Model.Connections.Select(Describe) : []
                ),
                (
                    ["key", "value", "unit", "from"],
                    (studyCase.HasModel ? studyCase.Model.Components.SelectMany(Values) : []).Concat(
                        studyCase
                            .Config["study"]
                            ?.Members.Select(member => Describe($"study.{member.Key}", member.Value, ""))
                            ?? []
                    )
                ),
            ];
            foreach (var (columns, rows) in listings)
            {
                ConsoleTable.Write(columns, rows.Where(row => shown?.Contains(string.Join('\t', row)) != true));
            }

            shown ??= [.. listings.SelectMany(listing => listing.Rows).Select(row => string.Join('\t', row))];
        }

        Console.WriteLine(
            $"The config is valid: {experiment.Cases.Count} case{(experiment.Cases.Count == 1 ? "" : "s")}."
        );
    }

    private static string[] Describe(Component module) =>
        [module.Name, module.Choice.Entry.Name, module.Choice.Preset?.Name ?? "", module.Clock.ToString()];

    private static string[] Describe(Connection connection)
    {
        var (reader, input, source, factor) = connection;
        string?[] changes =
        [
            factor == 1 ? null : $"{source!.Unit} x {factor:G7} = {input.Unit}",
            source?.Owner is null || input.Kind == QuantityKind.Scalar || source.Clock.Step == reader.Clock.Step
                ? null
                : $"{(input.Kind == QuantityKind.Flow ? "averaged" : "interpolated")} from {source.Clock.Step}-year to {reader.Clock.Step}-year steps",
        ];
        return
        [
            $"{reader.Name}.{input.Name}",
            source?.FullName ?? $"its default, {input.Default}",
            string.Join("; ", changes.OfType<string>()),
        ];
    }

    private static IEnumerable<string[]> Values(Component module) =>
        from declaration in module.Declarations
        where declaration is ParameterBase or Setting or Series or Control
        let value = module.Choice.Values[declaration.Name]
        let key = $"{module.Name}.{declaration.Name}"
        where value is not null || declaration.DefaultText() != ""
        select value is null
            ? [key, declaration.DefaultText(), declaration.UnitText(), "default"]
            : Describe(key, value, declaration.UnitText());

    private static string[] Describe(string key, ConfigNode value, string unit)
    {
        string text = value.ToString();
        return
        [
            key,
            text.Length > LongestValue ? text[..(LongestValue - 3)] + "..." : text,
            unit,
            (value.Origin with { Path = "" }).ToString(),
        ];
    }
}
