using System.Text.RegularExpressions;

namespace CouplingEngine.Testing;

/// <summary>What can be said about a module without running it.</summary>
internal static partial class MetadataCheck
{
    public static List<string> Problems(ModuleEntry module)
    {
        var reflected = ReflectedModule.Create(module, ConfigNode.Empty(new Origin(module.Plugin.Name)));
        return
        [
            .. OfModule(module, reflected),
            .. reflected.Declarations.SelectMany(declaration => OfDeclaration(declaration, reflected)),
        ];
    }

    private static IEnumerable<string> OfModule(ModuleEntry module, ReflectedModule reflected)
    {
        if (module.Name.Split('.') is not { Length: > 1 } parts || !parts.All(SnakeCase().IsMatch))
        {
            yield return $"Name the module as family.model in snake_case, not '{module.Name}'.";
        }

        if (string.IsNullOrWhiteSpace(module.Description))
        {
            yield return "Describe the module in one sentence.";
        }

        if (!reflected.Declarations.Any(declaration => declaration is Output and not State))
        {
            yield return "It gives nothing. Declare an output in an instance field.";
        }

        if (reflected.Module is GenericModule && reflected.Phases.Count == 0)
        {
            yield return "It has no equations. Mark the method that holds them with [Phase].";
        }

        IEnumerable<Declaration>[] namespaces =
        [
            reflected.Configurable,
            reflected.Declarations.OfType<Input>(),
            reflected.Declarations.OfType<Output>().Where(output => output is not State),
        ];
        foreach (
            string name in namespaces
                .SelectMany(declarations => declarations.CountBy(declaration => declaration.Name))
                .Where(count => count.Value > 1)
                .Select(count => count.Key)
        )
        {
            yield return $"'{name}' is declared twice. Rename one of them.";
        }

        foreach (
            Declaration reserved in reflected.Configurable.Where(declaration =>
                ModuleChoice.CommonKeys.Contains(declaration.Name)
            )
        )
        {
            yield return $"Rename '{reserved.Name}', which is a key that every module takes.";
        }

        foreach (string preset in Preset.NamesFor(module).Append(module.DefaultPreset).OfType<string>().Distinct())
        {
            Preset
                .Load(module, ConfigNode.Of(preset, new Origin(module.Name)))
                .Values.AllowOnly([
                    .. reflected.Configurable.Select(declaration => declaration.Name),
                    .. ModuleChoice.CommonKeys,
                ]);
        }
    }

    private static IEnumerable<string> OfDeclaration(Declaration declaration, ReflectedModule reflected)
    {
        string name = declaration.Name;
        if (!SnakeCase().IsMatch(Placeholder().Replace(name, "x")))
        {
            yield return $"Write the name '{name}' in snake_case.";
        }

        if (string.IsNullOrWhiteSpace(declaration.Description))
        {
            yield return $"Describe '{name}' in one sentence.";
        }

        if (declaration is not Setting && UnitProblem(declaration.UnitText(), reflected) is { } problem)
        {
            yield return $"Correct the unit of '{name}': {problem}";
        }

        if (
            declaration switch
            {
                Parameter parameter => parameter.Default < parameter.Min || parameter.Default > parameter.Max,
                ParameterList list => list.Default?.Any(value => value < list.Min || value > list.Max) == true,
                Series series => series.Default < series.Min || series.Default > series.Max,
                _ => false,
            }
        )
        {
            yield return $"The default of '{name}', {declaration.DefaultText()}, is outside its range, {declaration.RangeText()}. Change one of them.";
        }
    }

    /// <summary>A unit with a placeholder is known only in a model, and is parsed there.</summary>
    private static string? UnitProblem(string unit, ReflectedModule reflected)
    {
        if (unit.Contains('{'))
        {
            return
                Placeholder()
                    .Matches(unit)
                    .FirstOrDefault(match =>
                        !reflected.Declarations.Any(setting =>
                            setting is Setting && match.Value == $"{{{setting.Name}}}"
                        )
                    )
                    is { } unknown
                ? $"there is no setting for {unknown}."
                : null;
        }

        try
        {
            _ = Unit.Parse(
                string.IsNullOrWhiteSpace(unit)
                    ? throw new FormatException("it is empty. A pure number has the unit 1.")
                    : unit
            );
            return null;
        }
        catch (FormatException error)
        {
            return error.Message;
        }
    }

    [GeneratedRegex("^[a-z][a-z0-9_]*$")]
    private static partial Regex SnakeCase();

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Placeholder();
}
