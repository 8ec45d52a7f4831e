using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>A preset file for each module with a fitted parameter: the config's values for it, and over them the fitted ones.</summary>
internal static class FittedPreset
{
    /// <summary>What ties a module to one config.</summary>
    private static readonly string[] Wiring = ["use", "preset", "connect", "start", "end"];

    public static void Check(Case studyCase, CalibrateKeys keys)
    {
        string[] stated =
        [
            .. keys
                .Fit.SelectMany(parameter =>
                    ConfigOf(studyCase, OwnerOf(studyCase.Model, parameter.In(studyCase.Model))).Members
                )
                .Select(member => member.Key),
        ];
        foreach (string unknown in keys.Omit.Except(stated))
        {
            throw keys.Error(
                "omit",
                $"the config gives no fitted module a value for '{unknown}'. {Suggestion.For(unknown, stated)}"
            );
        }
    }

    /// <returns>The text of each file, by its name.</returns>
    public static Dictionary<string, string> Of(Calibration fit) =>
        fit
            .Parameters.Zip(fit.Values)
            .GroupBy(fitted => OwnerOf(fit.StudyCase.Model, fitted.First))
            .ToDictionary(
                module => $"{module.Key.Name}.json",
                module =>
                    Text(fit, module.Key, module.ToDictionary(fitted => fitted.First.Path, fitted => fitted.Second))
            );

    private static Component OwnerOf(Model model, ParameterRef parameter) =>
        model.Components.First(module => module.Declarations.Contains(parameter.Declaration));

    private static ConfigNode ConfigOf(Case studyCase, Component module) => studyCase.Keys.Modules[module.Name];

    private static string Text(Calibration fit, Component module, Dictionary<string, double> fitted)
    {
        Origin origin = fit.StudyCase.Config.Origin;
        ConfigNode values = ConfigOf(fit.StudyCase, module)
            .Without([.. Wiring, .. fit.Keys.Omit])
            .With("step", ConfigNode.Of(module.Clock.Step, origin));
        foreach (
            var parameter in ParameterRef
                .All(fit.StudyCase.Model)
                .GroupBy(number => number.Declaration)
                .Where(numbers => numbers.Any(number => fitted.ContainsKey(number.Path)))
        )
        {
            ConfigNode[] numbers =
            [
                .. parameter.Select(number =>
                    ConfigNode.Of(fitted.GetValueOrDefault(number.Path, number.Value), origin)
                ),
            ];
            values = values.With(
                parameter.Key.Name,
                parameter.Key is ParameterList ? ConfigNode.Of(numbers, origin) : numbers[0]
            );
        }

        using var stream = new MemoryStream();
        using (
            var json = new Utf8JsonWriter(
                stream,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteStartObject();
            json.WriteNumber("version", Preset.Version);
            json.WriteString("use", module.Choice.Entry.Name);
            json.WriteString(
                "description",
                $"Fitted in case '{fit.StudyCase.Name}'{(fit.StudyCase.Keys.Title is { } title ? $" of '{title}'" : "")}."
            );
            json.WriteString("extends", module.Choice.Preset?.Name);
            json.WritePropertyName("values");
            values.WriteTo(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(stream.ToArray()) + "\n";
    }
}
