using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>
/// Writes a preset file for each component with a fitted parameter: the config's values for it, and over them the
/// fitted ones.
/// </summary>
internal static class FittedPreset
{
    /// <summary>The keys that tie a component to one config, and so stay out of a preset.</summary>
    private static readonly string[] WiringKeys = ["use", "preset", "connect", "start", "end"];

    /// <summary>Refuses an entry of <c>omit</c> that would omit nothing.</summary>
    public static void CheckOmittedKeys(Case studyCase, CalibrateKeys keys)
    {
        Model model = studyCase.Model;
        IEnumerable<Component> fitted = keys.Fit.Select(entry => OwnerOf(model, entry.ParameterIn(model)));
        string[] stated = [.. fitted.SelectMany(component => ConfigOf(studyCase, component).Keys)];
        if (keys.Omit.Except(stated).FirstOrDefault() is { } unknown)
        {
            string suggestion = Suggestion.For(unknown, stated);
            throw keys.Error("omit", $"the config gives no fitted module a value for '{unknown}'. {suggestion}");
        }
    }

    /// <returns>The text of each file, by its name.</returns>
    public static Dictionary<string, string> WriteFiles(Calibration fit)
    {
        Dictionary<string, string> files = [];
        foreach (var parameters in fit.Parameters.GroupBy(parameter => OwnerOf(fit.StudyCase.Model, parameter)))
        {
            Component component = parameters.Key;
            ConfigNode values = ValuesOf(fit, component, [.. parameters]);
            files.Add(FileNameOf(component), ToJson(component, Describe(fit.StudyCase), values));
        }

        return files;
    }

    public static IEnumerable<string> FileNames(Model model, CalibrateKeys keys) =>
        keys.Fit.Select(entry => FileNameOf(OwnerOf(model, entry.ParameterIn(model)))).Distinct();

    private static string FileNameOf(Component component) => $"{component.Name}.json";

    private static Component OwnerOf(Model model, ParameterRef parameter) =>
        model.Components.First(component => component.Declarations.Contains(parameter.Declaration));

    private static ConfigNode ConfigOf(Case studyCase, Component component) => studyCase.Keys.Modules[component.Name];

    /// <param name="fitted">The fitted parameters of the component.</param>
    private static ConfigNode ValuesOf(Calibration fit, Component component, ParameterRef[] fitted)
    {
        Origin origin = fit.StudyCase.Config.Origin;
        ConfigNode stated = ConfigOf(fit.StudyCase, component).Without([.. WiringKeys, .. fit.Keys.Omit]);
        ConfigNode values = stated.With("step", ConfigNode.Of(component.Clock.Step, origin));

        // A list is written whole, even if only some of its elements were fitted.
        foreach (var elements in ParameterRef.All(fit.StudyCase.Model).GroupBy(element => element.Declaration))
        {
            ParameterBase declaration = elements.Key;
            if (fitted.Any(parameter => parameter.Declaration == declaration))
            {
                ConfigNode[] numbers = [.. elements.Select(element => ConfigNode.Of(ValueAfter(fit, element), origin))];
                ConfigNode value = declaration is ParameterList ? ConfigNode.Of(numbers, origin) : numbers[0];
                values = values.Set(declaration.Name, value);
            }
        }

        return values;
    }

    /// <summary>The fitted value of a parameter, or the model's if it was not fitted.</summary>
    private static double ValueAfter(Calibration fit, ParameterRef parameter)
    {
        int index = Array.FindIndex(fit.Parameters, fitted => fitted.Path == parameter.Path);
        return index >= 0 ? fit.Values[index] : parameter.Value;
    }

    private static string Describe(Case studyCase)
    {
        string ofConfig = studyCase.Keys.Title is null ? "" : $" of '{studyCase.Keys.Title}'";
        return $"Fitted in case '{studyCase.Name}'{ofConfig}.";
    }

    private static string ToJson(Component component, string description, ConfigNode values)
    {
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, options))
        {
            json.WriteStartObject();
            json.WriteNumber("version", Preset.Version);
            json.WriteString("use", component.Choice.Entry.Name);
            json.WriteString("description", description);
            json.WriteString("extends", component.Choice.Preset?.Name);
            json.WritePropertyName("values");
            values.WriteTo(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(stream.ToArray()) + "\n";
    }
}
