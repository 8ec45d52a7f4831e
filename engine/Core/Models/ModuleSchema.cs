using System.Text.Json.Nodes;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Formulas;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Models;

/// <summary>JSON Schema for the <c>modules</c> of a config, from what the installed modules declare.</summary>
internal static class ModuleSchema
{
    /// <summary>A module that cannot be loaded is left out, with a warning.</summary>
    public static JsonObject Build(ModuleCatalog catalog)
    {
        var schemasByModule = new Dictionary<string, JsonObject>();
        foreach (ModuleEntry entry in catalog.Modules)
        {
            try
            {
                schemasByModule[entry.Name] = ForModule(entry);
            }
            catch (InputException error)
            {
                Serilog.Log.Warning("{Problem:l}", error.Message);
            }
        }

        JsonObject module = Schema.Variants("use", schemasByModule);
        var isFormula = Schema.WithKey(FormulaEntry.Key).WithKeyword("not", Schema.WithKey("use"));
        module["allOf"]!.AsArray().Add(new JsonObject { ["if"] = isFormula, ["then"] = ForFormula() });
        return Schema.MapOf(module);
    }

    private static JsonObject ForFormula()
    {
        JsonObject Text() => Schema.ForType(typeof(string));
        JsonObject step = Schema.Number(ModuleClocks.ShortestStep, ModuleClocks.LongestStep, "integer");
        JsonObject constant = Schema.AnyOf(Schema.ForType(typeof(double)), Text(), Schema.WithKey("values"));
        List<(string Key, JsonObject Schema, string? Description)> keys =
        [
            (FormulaEntry.Key, Text(), "Arithmetic over quantities and this entry's constants."),
            (FormulaEntry.UnitKey, Text(), "Converts the result to this unit."),
            (FormulaEntry.AddsUpKey, Schema.ForType(typeof(bool)), "Whether a result by label also has a total."),
            (FormulaEntry.DescriptionKey, Text(), "What the quantity is."),
            ("start", Schema.ForType(typeof(int)), "The formula's first year."),
            ("step", step, "The formula's years per period."),
            ("end", Schema.ForType(typeof(int)), "The year in which the formula's last period begins."),
        ];
        return Schema.Section(keys).WithKeyword("additionalProperties", Schema.OrNull(constant));
    }

    private static JsonObject ForModule(ModuleEntry entry)
    {
        var reflected = ReflectedModule.Create(entry, ConfigNode.Empty(new Origin("schema")));
        List<(string Key, JsonObject Schema, string? Description)> keys = [];
        foreach (Declaration declaration in reflected.Configurable)
        {
            JsonObject value = declaration.Family is null ? ForDeclaration(declaration) : ForIndexed(declaration);
            keys.Add((declaration.Name, value, Describe(declaration)));
        }

        if (reflected.HasDimensions)
        {
            keys.Add((DimensionTable.Key, Schema.ForType(typeof(ConfigNode)), "Labels for this module alone."));
        }

        JsonObject connect = Schema.ForType(typeof(Dictionary<string, string>));
        JsonObject step = Schema.Number(ModuleClocks.ShortestStep, ModuleClocks.LongestStep, "integer");
        keys.Add(("preset", ForPreset(entry), "A named set of values, or the path of a file with one."));
        keys.Add(("connect", connect, "For an input, the quantity to read in place of the one of its name."));
        keys.Add(("start", Schema.ForType(typeof(int)), "The module's first year."));
        keys.Add(("step", step, "The module's years per period."));
        keys.Add(("end", Schema.ForType(typeof(int)), "The year in which the module's last period begins."));
        return Schema.Section(keys).WithKeyword("description", entry.Description);
    }

    private static JsonObject ForPreset(ModuleEntry entry)
    {
        JsonObject name = Schema.Choice(Preset.NamesFor(entry).DefaultIfEmpty(""));
        JsonObject path = Schema.ForType(typeof(string)).WithKeyword("pattern", @"\.json$");
        return Schema.AnyOf(name, path);
    }

    /// <summary>One value for all labels, or values by label.</summary>
    private static JsonObject ForIndexed(Declaration template) =>
        Schema.AnyOf(ForDeclaration(template), Schema.MapOf(ForDeclaration(template)));

    private static JsonObject ForDeclaration(Declaration declaration) =>
        declaration switch
        {
            Parameter parameter => ForNumberOrData(parameter.Min, parameter.Max),
            ParameterList list => Schema.OrByYear(Schema.ListOf(Schema.Number(list.Min, list.Max))),
            Series series => ForNumberOrData(series.Min, series.Max),
            Control control => ForNumberOrData(control.Min, control.Max),
            _ => ForSetting((Setting)declaration),
        };

    private static JsonObject ForSetting(Setting setting)
    {
        if (setting.Type == typeof(int))
        {
            return Schema.Number(setting.Min, setting.Max, "integer");
        }

        if (setting.Type == typeof(double))
        {
            return Schema.Number(setting.Min, setting.Max);
        }

        // The rows of an array may come from a data file.
        JsonObject inline = Schema.ForType(setting.Type);
        return setting.Type.IsArray ? Schema.AnyOf(inline, Schema.WithKey("file")) : inline;
    }

    /// <summary>A number, numbers by year, a data file, or values that are written like a prescribed input.</summary>
    private static JsonObject ForNumberOrData(double min, double max)
    {
        JsonObject numbers = Schema.OrByYear(Schema.Number(min, max));
        return Schema.AnyOf(numbers, Schema.WithKey("file"), Schema.WithKey("source"), Schema.WithKey("values"));
    }

    private static string Describe(Declaration declaration)
    {
        string unit = declaration.UnitText();
        string description = unit.Length > 0 ? $"{declaration.Description} [{unit}]" : declaration.Description;
        return declaration.Family is { } family
            ? $"{description} By {family.Dimension.Name}: one value for all, or values by label with * for the rest."
            : description;
    }
}
