using System.Text.Json;
using Json.Schema;

namespace CouplingEngine.Engine.Tests.Host;

public sealed class ConfigTests : IDisposable
{
    private const string Climate = """
        { // A comment, and trailing commas.
          "version": 1,
          "modules": { "climate": { "use": "climate.two_layer", "sensitivity": 3, }, },
          "inputs": { "concentration": { "unit": "ppm", "values": { "2015": 400, "2100": 560 } } },
        }
        """;

    private static readonly JsonSchema Schema = JsonSchema.FromText(
        Experiment.SchemaFor(TestEngine.BuiltIn).ToJsonString()
    );
    private readonly TemporaryFolder _scratch = new();

    public static TheoryData<string> Examples { get; } =
    [
        .. Directory
            .GetFiles(Repository.PathOf("configs"), "*.json")
            .Select(file => Path.GetFileNameWithoutExtension(file)),
    ];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(
        "modules.climate.use=climate.twolayer",
        "modules.climate.use: unknown module 'climate.twolayer'. Did you mean 'climate.two_layer'?"
    )]
    [InlineData("modules.climate.sensitivty=3", "unknown key 'sensitivty'. Did you mean 'sensitivity'?")]
    [InlineData("modules.climate.preset=2016", "has no preset '2016'. Did you mean '2016r'?")]
    [InlineData("modules.climate.preset=../dice.economy/1992", "has no preset")]
    [InlineData("modules.climate.sensitivity=-1", "-1 is out of range. Give a value from 0.1 to 30.")]
    [InlineData("modules.climate.sensitivity=\"3\"", "found \"3\", but a number is needed")]
    [InlineData("modules.climate.forcing_timing=next", "unknown choice 'next'. Choose from: previous, current.")]
    [InlineData("modules.climate.step=1", "calibrated for steps of 5 years")]
    [InlineData("modules.climate.connect.concentration=co2", "no quantity 'co2'")]
    [InlineData("inputs=null", "nothing says when the run should start")]
    [InlineData(
        "inputs.concentration.unit=GtC/yr",
        "inputs.concentration.unit: 'inputs.concentration', which 'climate' reads, is in GtC/yr, "
            + "which does not convert to GtC"
    )]
    [InlineData("inputs.concentration.unit=null", "'unit' is missing")]
    [InlineData("inputs.concentration.values={\"soon\":1}", "'soon' is not a year")]
    [InlineData(
        "inputs.concentraton={\"unit\":\"ppm\",\"values\":1}",
        "no module reads 'concentraton'. Remove or rename it. Did you mean 'concentration'?"
    )]
    [InlineData("time.end=2200", "has values from 2015 to 2100, but 'climate' needs 2105")]
    [InlineData("time.start=1900", "Set modules.climate.initial_temperature to its value in 1900")]
    [InlineData("time.end=2000", "before it starts")]
    [InlineData(
        "modules.carbon.use=carbon.three_box",
        "'concentration' is given more than once: carbon.carbon_atmosphere, inputs.concentration"
    )]
    [InlineData("modules.sum.use=test.reservoir", "'sum' needs 'emissions_total' (GtC/yr), and nothing gives it")]
    [InlineData("study.kind=optimise", "Did you mean 'optimize'?")]
    [InlineData("study={\"kind\":\"optimize\",\"maximize\":\"temperature\"}", "one number for the whole run is needed")]
    [InlineData("outputs.peak.of=temprature", "Did you mean 'temperature'?")]
    [InlineData("modules..x=1", "is not a path")]
    [InlineData("version.x=1", "Replace that value as a whole")]
    [InlineData("sensitivity", "write PATH=JSON")]
    public void Bad_input_names_the_cause_and_the_remedy(string change, string message) =>
        Assert.Contains(message, Refusal(_scratch.Write("a.json", Climate), change));

    [Theory]
    [InlineData(
        "{ \"version\": 1,\n \"title\": \"a\",\n \"title\": \"b\" }",
        "a.json:3: title: the key 'title' appears twice, also on line 2"
    )]
    [InlineData(
        "{ \"version\": 1,\n \"modules\": {\n \"m\": { \"use\": 3 } } }",
        "a.json:3: modules.m.use: found 3, but a string is needed"
    )]
    [InlineData("{ \"version\": 1\n \"title\": \"a\" }", "a.json:2: this is not valid JSON")]
    [InlineData("{ \"version\": 2, \"novelty\": true }", "format version 2 is newer than this program")]
    [InlineData("{ }", "'version' is missing")]
    [InlineData("", "not valid JSON")]
    [InlineData("[1]", "an object in { } is needed")]
    [InlineData("{ \"version\": 1, \"extends\": \"a.json\" }", "in a cycle: a.json -> a.json")]
    [InlineData("{ \"version\": 1, \"extends\": \"b.json\" }", "a.json:1: extends: cannot read")]
    [InlineData("{ \"version\": 1, \"moduls\": {} }", "Did you mean 'modules'?")]
    public void A_bad_file_is_refused_with_its_line_and_path(string text, string message) =>
        Assert.Contains(message, Refusal(_scratch.Write("a.json", text)));

    [Fact]
    public void Set_goes_over_a_case_over_a_config_over_what_it_extends_over_a_preset()
    {
        _scratch.Write("common/base.json", Climate);
        string path = _scratch.Write(
            "a.json",
            """
            { "version": 1, "extends": "common/base.json",
              "modules": { "climate": { "inertia": 0.2, "exchange": 0.2, "deep_uptake": 0.2 } },
              "cases": { "one": { "modules.climate.exchange": 0.3, "modules.climate.deep_uptake": 0.3 }, "two": {} } }
            """
        );
        Case only = Assert.Single(Experiment.Load(path, ["one"], ["modules.climate.deep_uptake=0.4"]).Cases);

        Assert.Equal(
            [3.6813, 3, 0.2, 0.3, 0.4],
            ParameterValues(only.Model, "doubling_forcing", "sensitivity", "inertia", "exchange", "deep_uptake")
        );
    }

    [Fact]
    public void A_preset_file_counts_from_the_config_that_names_it()
    {
        _scratch.Write(
            "common/fit.json",
            """
            { "version": 1, "use": "climate.two_layer", "extends": "2013r",
              "values": { "inertia": 0.05, "sensitivity": 9 } }
            """
        );
        _scratch.Write(
            "common/base.json",
            Climate.Replace("\"sensitivity\"", "\"preset\": \"fit.json\", \"sensitivity\"")
        );
        string path = _scratch.Write("a.json", """{ "version": 1, "extends": "common/base.json" }""");

        Model model = Experiment.Load(path).Cases[0].Model;

        Assert.Equal([3.8, 0.05, 3], ParameterValues(model, "doubling_forcing", "inertia", "sensitivity"));
    }

    [Theory]
    [InlineData("linear", 10 * 5.5)]
    [InlineData("step", 10 * 1)]
    public async Task A_prescribed_flow_is_averaged_over_the_period(string interpolate, double stored)
    {
        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            { "version": 1, "modules": { "sum": { "use": "test.reservoir", "step": 10 } },
              "inputs": { "emissions_total": {
                "unit": "GtC/yr", "values": { "2000": 1, "2010": 11 }, "interpolate": "{{interpolate}}" } } }
            """
        );

        Assert.Equal(stored, result.Value("stored", 2010), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_is_valid_and_fits_the_schema(string example)
    {
        Assert.NotEmpty(Experiment.Load(Repository.Config(example)).Cases);
        Assert.True(FitsSchema(File.ReadAllText(Repository.Config(example))));
    }

    [Theory]
    [InlineData("\"sensitivity\": 3", "\"sensitivty\": 3")]
    [InlineData("\"sensitivity\": 3", "\"sensitivity\": -3")]
    [InlineData("\"sensitivity\": 3", "\"preset\": \"1066\"")]
    [InlineData("climate.two_layer", "climate.none")]
    [InlineData("\"version\": 1", "\"version\": 1, \"study\": { \"kind\": \"optimize\", \"maximise\": \"welfare\" }")]
    public void The_schema_finds_what_an_editor_should_mark(string good, string bad)
    {
        Assert.True(FitsSchema(Climate));
        Assert.False(FitsSchema(Climate.Replace(good, bad)));
    }

    private static IEnumerable<double> ParameterValues(Model model, params string[] names)
    {
        var values = ParameterRef
            .All(model)
            .ToDictionary(parameter => parameter.Declaration.Name, parameter => parameter.Value);
        return names.Select(name => values[name]);
    }

    private static bool FitsSchema(string config)
    {
        using var document = JsonDocument.Parse(TestEngine.Json(config).ToString());
        return Schema.Evaluate(document.RootElement).IsValid;
    }

    private static string Refusal(string path, params string[] set) =>
        Assert.Throws<InputException>(() => Experiment.Load(path, set: set, catalog: TestEngine.Catalog)).Message;
}
