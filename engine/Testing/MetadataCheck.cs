using System.Text.RegularExpressions;

namespace CouplingEngine.Testing;

/// <summary>What can be said about a module without running it.</summary>
internal static partial class MetadataCheck
{
    /// <summary>A dimension becomes a column of results.csv, beside these.</summary>
    private static readonly string[] ResultColumns = ["case", "variable", "unit", "year", "value"];

    /// <summary>All that is wrong, each with its remedy; null if nothing is.</summary>
    /// <exception cref="InputException">A preset cannot be read, or has a key that the module does not.</exception>
    public static string? FindProblems(ModuleEntry module)
    {
        var reflected = ReflectedModule.Create(module, ConfigNode.Empty(new Origin(module.Plugin.Name)));
        List<string> problems = [.. ProblemsOfModule(module, reflected), .. ClashingNames(reflected)];
        LoadPresets(module, reflected);
        problems.AddRange(reflected.Declarations.SelectMany(declaration => ProblemsOf(declaration, reflected)));
        problems.AddRange(reflected.Families.SelectMany(ProblemsOfIndexed).Distinct());
        return problems.Count > 0 ? string.Join(' ', problems) : null;
    }

    private static IEnumerable<Output> VisibleOutputs(ReflectedModule reflected) =>
        reflected.Declarations.OfType<Output>().Where(output => output is not State);

    private static IEnumerable<string> ProblemsOfModule(ModuleEntry module, ReflectedModule reflected)
    {
        string[] nameParts = module.Name.Split('.');
        if (nameParts.Length < 2 || !nameParts.All(SnakeCase().IsMatch))
        {
            yield return $"Name the module as family.model in snake_case, not '{module.Name}'.";
        }

        if (string.IsNullOrWhiteSpace(module.Description))
        {
            yield return "Describe the module in one sentence.";
        }

        if (!VisibleOutputs(reflected).Any())
        {
            yield return "It gives nothing. Declare an output in an instance field.";
        }

        if (reflected.Module is GenericModule && reflected.Phases.Count == 0)
        {
            yield return "It has no equations. Mark the method that holds them with [Phase].";
        }
    }

    private static IEnumerable<string> ClashingNames(ReflectedModule reflected)
    {
        // A key, an input and an output may share a name, but no two of one kind.
        IEnumerable<Declaration>[] kinds =
        [
            reflected.Configurable,
            reflected.Declarations.OfType<Input>(),
            VisibleOutputs(reflected),
        ];
        foreach (var (name, count) in kinds.SelectMany(kind => kind.CountBy(declaration => declaration.Name)))
        {
            if (count > 1)
            {
                yield return $"'{name}' is declared twice. Rename one of them.";
            }
        }

        IEnumerable<string> keys = reflected.Configurable.Select(declaration => declaration.Name);
        foreach (string reserved in keys.Where(ModuleChoice.CommonKeys.Contains))
        {
            yield return $"Rename '{reserved}', which is a key that every module takes.";
        }
    }

    private static void LoadPresets(ModuleEntry module, ReflectedModule reflected)
    {
        string[] keys = [.. reflected.Configurable.Select(declaration => declaration.Name), .. ModuleChoice.CommonKeys];
        IEnumerable<string> presets = Preset.NamesFor(module).Append(module.DefaultPreset).OfType<string>();
        foreach (string name in presets.Distinct())
        {
            Preset preset = Preset.Load(module, ConfigNode.Of(name, new Origin(module.Name)));
            preset.Values.AllowOnly(reflected.HasDimensions ? [.. keys, DimensionTable.Key] : keys);
        }
    }

    private static IEnumerable<string> ProblemsOf(Declaration declaration, ReflectedModule reflected)
    {
        string name = declaration.Name;
        string nameWithoutPlaceholders = Placeholder().Replace(name, "x");
        if (!SnakeCase().IsMatch(nameWithoutPlaceholders))
        {
            yield return $"Write the name '{name}' in snake_case.";
        }

        if (string.IsNullOrWhiteSpace(declaration.Description))
        {
            yield return $"Describe '{name}' in one sentence.";
        }

        string? unitProblem = declaration is Setting ? null : UnitProblem(declaration.UnitText(), reflected);
        if (unitProblem is not null)
        {
            yield return $"Correct the unit of '{name}': {unitProblem}";
        }

        if (HasDefaultOutOfRange(declaration))
        {
            yield return $"The default of '{name}', {declaration.DefaultText()}, "
                + $"is outside its range, {declaration.RangeText()}. Change one of them.";
        }
    }

    private static IEnumerable<string> ProblemsOfIndexed(Indexed family)
    {
        string dimension = family.Dimension.Name;
        if (!SnakeCase().IsMatch(dimension))
        {
            yield return $"Write the dimension '{dimension}' in snake_case.";
        }

        if (ResultColumns.Contains(dimension))
        {
            yield return $"Rename the dimension '{dimension}': results.csv has such a column already.";
        }

        if (family.AddsUp && family.Template is not Port)
        {
            yield return $"'{family.Name}' is no port, so nothing sums it. Do not declare that it adds up.";
        }

        // A text can name each label's group.
        if (family.Template is Setting and not Setting<string>)
        {
            yield return $"The setting '{family.Name}' cannot be indexed. Make it a parameter, or one for all labels.";
        }
    }

    private static bool HasDefaultOutOfRange(Declaration declaration) =>
        declaration switch
        {
            Parameter parameter => parameter.Default < parameter.Min || parameter.Default > parameter.Max,
            ParameterList list => list.Default?.Any(value => value < list.Min || value > list.Max) == true,
            Series series => series.Default < series.Min || series.Default > series.Max,
            _ => false,
        };

    private static string? UnitProblem(string unit, ReflectedModule reflected)
    {
        // A unit with a placeholder is known only in a model, and is parsed there.
        if (unit.Contains('{'))
        {
            var known = reflected.Declarations.OfType<Setting>().Select(setting => "{" + setting.Name + "}");
            string? unknown = Placeholder().Matches(unit).Select(match => match.Value).Except(known).FirstOrDefault();
            return unknown is null ? null : $"there is no setting for {unknown}.";
        }

        if (string.IsNullOrWhiteSpace(unit))
        {
            return "it is empty. A pure number has the unit 1.";
        }

        try
        {
            _ = Unit.Parse(unit);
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
