using CouplingEngine.Core.Plugins;
using CouplingEngine.Engine.Tests.Shipping;
using static CouplingEngine.Engine.Tests.Dimensions.ThreeRegions;

namespace CouplingEngine.Engine.Tests.Dimensions;

public sealed class PythonDimensionTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableTheory]
    [InlineData("rate * step.paths['growth'][step.period]")]
    [InlineData("dict(zip(reversed(labels), reversed(rate * step.paths['growth'][step.period])))")]
    public async Task Each_of_184_countries_gets_its_own_values(string result)
    {
        StudyResult run = await RunOnCountriesAsync(result);

        // Country n has the rate n, and all but the last a growth of 2.
        Assert.Equal(2 * 17, ValueOf(run, "product[C17]", 2002));
        Assert.Equal(3 * 184, ValueOf(run, "product[C184]", 2002));
        Assert.Equal(183 * 184 + 3 * 184, ValueOf(run, "product", 2002));
    }

    [SkippableTheory]
    [InlineData("rate[1:]", "183 values for the output 'product'. Give a list of 184")]
    [InlineData("1.0", "no list for the output 'product'")]
    [InlineData("dict(zip(labels[1:], rate))", "differ in ['C1']")]
    public async Task An_output_has_to_cover_the_labels(string result, string complaint) =>
        Assert.Contains(complaint, (await RunOnCountriesAsync(result)).Summary);

    [SkippableFact]
    public async Task The_helper_tells_an_engine_without_dimensions_to_update()
    {
        // Such an engine lists no features.
        string script = Script("rate").Replace("serve(Model())", "couple._describe(Model(), {'call': 'describe'})");
        var error = await Assert.ThrowsAsync<InputException>(() => RunOnCountriesAsync("", script));
        Assert.Contains("this couple has no dimensions. Update it", error.Message);
    }

    [SkippableFact]
    public async Task An_optimum_with_regional_damages_in_python_is_that_with_the_built_in_ones()
    {
        await Python.RequireAsync();
        const string Optimize = """{ "kind": "optimize", "maximize": "welfare" }""";
        const string Coefficients = """{ "Rich": 0.002, "Emerging": 0.004, "Developing": 0.008 }""";
        string[] common = ["time.end=2065", "modules.sea_level=null"];
        var catalog = new ModuleCatalog(
            [.. TestEngine.Catalog.Modules, .. ModuleCatalog.In(Python.Example).Modules],
            []
        );

        StudyResult builtIn = await RunAsync(
            Optimize,
            [
                .. common,
                $$"""
                modules.damage={ "use": "rice.damage", "coasts": false, "damage_linear": 0,
                  "damage_quadratic": {{Coefficients}} }
                """,
            ]
        );
        StudyResult python = await RunAsync(
            catalog,
            Optimize,
            [
                .. common,
                $$"""modules.damage={ "use": "python_example.regional_damage", "coefficient": {{Coefficients}} }""",
            ]
        );

        Assert.Equal(ValueOf(builtIn, "welfare"), ValueOf(python, "welfare"), 1e-3);
        foreach (string effort in Labels.Select(label => $"control_rate[{label}]"))
        {
            Assert.Equal(ValueOf(builtIn, effort, 2025), ValueOf(python, effort, 2025), 1e-3);
        }
    }

    private static string Script(string result) =>
        $$"""
            import couple
            from couple import Module, Output, Parameter, serve

            class Model(Module):
                indexed_as_arrays = True
                parameters = [Parameter("rate", "1", "A rate.", by="country")]
                series = [Parameter("growth", "1", "A path.", by="country")]
                outputs = [Output("product", "1", "stock", "Their product.", by="country", adds_up=True)]

                def advance(self, step):
                    rate, labels = step.parameters["rate"], step.labels["country"]
                    return {"product": {{result}}}

            serve(Model())
            """;

    private Task<StudyResult> RunOnCountriesAsync(string result, string? script = null)
    {
        var rows = Enumerable.Range(1, 184).Select(number => $$""" "C{{number}}": { "rate": {{number}} } """);
        string config = $$"""
            { "version": 1, "time": { "start": 2000, "end": 2004, "step": 1 },
              "dimensions": { "country": { {{string.Join(',', rows)}} } },
              "modules": { "model": { "use": "py.model", "growth": { "*": 2, "C184": { "2000": 1, "2004": 5 } } } } }
            """;
        return Python.RunAsync(Python.Plugin(_scratch, script ?? Script(result)), _scratch.Write("c.json", config));
    }
}
