using System.Text.Json;
using Json.Schema;

namespace CouplingEngine.Engine.Tests.Host;

public class CaseSchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(
        Experiment.SchemaFor(TestEngine.BuiltIn).ToJsonString()
    );

    [Theory]
    [InlineData("null", true)]
    [InlineData("""{ "study.draws": 10, "time.end": null, "seed": 3 }""", true)]
    [InlineData("""{ "study.limits[0].max": 2.5, "conversions.GtC/ppm": 2.1 }""", true)]
    [InlineData("""{ "modules.mine.sensitivity": 4, "modules.other": { "use": "climate.one_box" } }""", true)]
    [InlineData("5", false)]
    [InlineData("""{ "stduy.draws": 10 }""", false)]
    [InlineData("""{ "study.drwas": 10 }""", false)]
    [InlineData("""{ "study.draws": "many" }""", false)]
    [InlineData("""{ "time": { "ned": 2100 } }""", false)]
    [InlineData("""{ "modules.mine.sensitivty": 4 }""", false)]
    [InlineData("""{ "modules.mine.use": "climate.none" }""", false)]
    public void A_case_has_known_paths_with_values_that_fit_them(string studyCase, bool isValid)
    {
        using var config = JsonDocument.Parse($$"""{ "version": 1, "cases": { "one": {{studyCase}} } }""");

        Assert.Equal(isValid, Schema.Evaluate(config.RootElement).IsValid);
    }

    [Theory]
    [InlineData("""{ "formula": "a * x + b", "unit": "K", "a": 2, "b": "1 K" }""", true)]
    [InlineData("""{ "formula": "a * x", "a": { "unit": "K", "values": 1 } }""", true)]
    [InlineData("""{ "formula": "a * x", "a": true }""", false)]
    [InlineData("""{ "formula": 2 }""", false)]
    public void A_formula_has_constants_of_any_name_which_a_case_may_set(string entry, bool isValid)
    {
        using var config = JsonDocument.Parse(
            $$"""{ "version": 1, "modules": { "f": {{entry}} }, "cases": { "one": { "modules.f.a": 3 } } }"""
        );

        Assert.Equal(isValid, Schema.Evaluate(config.RootElement).IsValid);
    }
}
