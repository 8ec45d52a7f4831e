namespace CouplingEngine.Engine.Tests.Plugins;

public class GriddedImpactTests
{
    /// <summary>Eight cells of equal area: the southern hemisphere from 180W eastward, then the northern.</summary>
    private const string Warming = "[1, 2, 3, 4, 5, 6, 7, 8]";

    [Theory]
    [InlineData(4.5, "", 0.5)]
    [InlineData(4, "", 0.625)]
    [InlineData(9, "", 0)]
    [InlineData(6, """, "weights": "drouet" """, 2.0 / 6)]
    [InlineData(6, """, "weights": "drouet", "polar_latitude": 20 """, 3.0 / 8)]
    [InlineData(7, """, "weights": "map", "weight_map": [[0, 3], [1, 0]] """, 0.75)]
    [InlineData(6, """, "weights": "map", "weight_map": [[1, 0, 0]] """, 1.0 / 8)]
    public async Task The_area_is_the_weighted_share_at_or_above_the_threshold(
        double threshold,
        string keys,
        double expected
    )
    {
        StudyResult result = await RunAreaAsync(Warming, $""" "threshold": {threshold}{keys} """);

        Assert.Equal(expected, result.Value("area_over_threshold", 2000), 1e-12);
    }

    [Theory]
    [InlineData(0, 8)]
    [InlineData(0.5, 5)]
    [InlineData(0.5625, 4.5)]
    [InlineData(1, 0)]
    public async Task The_quantile_is_the_warming_of_the_last_cell_within_the_limit(double limit, double expected)
    {
        StudyResult result = await RunAreaAsync(Warming, $""" "area_limit": {limit} """);

        Assert.Equal(expected, result.Value("warming_quantile", 2000), 1e-12);
    }

    [Fact]
    public async Task A_threshold_at_the_quantile_keeps_the_area_within_the_limit_and_near_it()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 40; trial++)
        {
            bool hasTies = trial % 2 == 1;
            var cells = Enumerable.Range(0, 8).Select(_ => hasTies ? random.Next(1, 4) : 1 + random.NextDouble());
            string field = $"[{string.Join(", ", cells)}]";
            double limit = random.Next(20) / 20.0;
            string keys = $""" "area_limit": {limit}, "weights": "map", "weight_map": [[1, 2, 1, 2], [2, 1, 1, 0]] """;

            double quantile = (await RunAreaAsync(field, keys)).Value("warming_quantile", 2000);
            StudyResult atQuantile = await RunAreaAsync(field, $"""{keys}, "threshold": {quantile} """);

            double leastArea = hasTies ? 0 : limit - 0.35;
            Assert.InRange(atQuantile.Value("area_over_threshold", 2000), leastArea, limit);
        }
    }

    [Fact]
    public async Task The_smooth_area_moves_between_cells_and_stays_near_the_count()
    {
        async Task<(double Raw, double Smooth)> AreasAtAsync(double temperature)
        {
            StudyResult result = await RunAsync(
                """ "map": { "use": "impact.pattern_scaling" }, "area": { "use": "impact.area_over_threshold" } """,
                Input("temperature", "K", $"{temperature}")
            );
            return (result.Value("area_over_threshold", 2000), result.Value("area_over_threshold_smooth", 2000));
        }

        var here = await AreasAtAsync(2.5);
        var next = await AreasAtAsync(2.5 + 1e-7);

        Assert.Equal(here.Raw, next.Raw);
        Assert.InRange((next.Smooth - here.Smooth) / 1e-7, 1, 4);
        Assert.Equal(here.Raw, here.Smooth, 0.01);
    }

    [Fact]
    public async Task Pattern_scaling_keeps_the_mean_and_comes_near_the_model_that_it_is_fitted_to()
    {
        // The three-dimensional model has an area of 0.605 at 2.551 K.
        const string Modules = """
            "map": { "use": "impact.pattern_scaling", "baseline_temperature": 0.5 },
            "area": { "use": "impact.area_over_threshold" }
            """;

        StudyResult result = await RunAsync(Modules, Input("temperature", "K", "3.051"));

        Assert.Equal(2.551, result.Fields.First(row => row.Variable == "warming").Field.Mean(), 1e-6);
        Assert.Equal(0.605, result.Value("area_over_threshold", 2000), 0.05);
    }

    [Theory]
    [InlineData(""" "south": 0 """, 6.5)]
    [InlineData(""" "north": 0, "west": 135, "east": -90 """, (0.5 * 4 + 1) / 1.5)]
    [InlineData(""" "land_only": true """, 3.5)]
    public async Task Regional_rainfall_is_the_mean_over_the_box(string keys, double expected)
    {
        string rain = $$""" "rain": { "use": "impact.regional_rainfall", "region": "box", {{keys}} } """;

        StudyResult result = await RunAsync($"{Map(Warming)}, {rain}");

        Assert.Equal(expected, result.Value("box_rainfall", 2000), 1e-12);
        Assert.Equal(-0.2, result.Value("box_rainfall_change", 2020), 1e-12);
    }

    [Fact]
    public async Task The_warming_rate_looks_back_over_its_window()
    {
        const string Module = """ "rate": { "use": "impact.warming_rate", "window": 20 } """;
        string temperature = Input("temperature", "K", """{ "2000": 1, "2010": 1.1, "2030": 1.7 }""");

        StudyResult result = await RunAsync(Module, temperature);

        Assert.Equal([0, 0.1, 0.2, 0.3], result.Series("warming_rate").Select(rate => Math.Round(rate, 12)));
    }

    [Theory]
    [InlineData("", 0.25)]
    [InlineData(""", "reference": 30""", 0.5)]
    public async Task The_overturning_declines_from_its_reference(string keys, double expected)
    {
        string module = $$""" "decline": { "use": "impact.overturning_decline"{{keys}} } """;
        string overturning = Input("atlantic_overturning", "Sv", """{ "2000": 20, "2030": 15 }""");

        StudyResult result = await RunAsync(module, overturning);

        Assert.Equal(expected, result.Value("overturning_decline", 2030), 1e-12);
    }

    [Theory]
    [InlineData("area_over_threshold", """ "weights": "map" """, "rows of equal length")]
    [InlineData("area_over_threshold", """ "weights": "map", "weight_map": [[1, 2], [1]] """, "rows of equal length")]
    [InlineData("area_over_threshold", """ "weights": "map", "weight_map": [[1, -2]] """, "cannot be negative")]
    [InlineData("area_over_threshold", """ "weight_map": [[1]] """, "would not be used")]
    [InlineData("regional_rainfall", """ "south": 20, "north": 10 """, "not north of")]
    public void Settings_that_do_not_fit_are_refused(string module, string keys, string message)
    {
        string impact = $$""" "impact": { "use": "impact.{{module}}", {{keys}} } """;
        string config = Config($"{Map(Warming)}, {impact}", inputs: "");

        var error = Assert.Throws<InputException>(() => TestEngine.Model(config));

        Assert.Contains(message, error.Message);
    }

    private static Task<StudyResult> RunAreaAsync(string field, string keys)
    {
        string area = $$""" "area": { "use": "impact.area_over_threshold", {{keys}} } """;
        return RunAsync($"{Map(field)}, {area}");
    }

    private static Task<StudyResult> RunAsync(string modules, string inputs = "") =>
        TestEngine.RunJsonAsync(Config(modules, inputs));

    private static string Map(string values) => $$""" "map": { "use": "test.map", "values": {{values}} } """;

    private static string Input(string name, string unit, string values) =>
        $$""" "{{name}}": { "unit": "{{unit}}", "values": {{values}} } """;

    private static string Config(string modules, string inputs) =>
        $$"""
            {
              "version": 1,
              "time": { "start": 2000, "end": 2030, "step": 10 },
              "modules": { {{modules}} },
              "inputs": { {{inputs}} }
            }
            """;

    [Module(
        "test.map",
        "The given values as warming, and as rain that loses a tenth of them each period. "
            + "The western hemisphere is land."
    )]
    private sealed class GivenMap : PlainModule
    {
        private static readonly Grid Octants = new([-180, -90, 0, 90, 180], [-90, 0, 90], [1, 1, 0, 0, 1, 1, 0, 0]);

        private readonly Setting<double[]> _values = new("values", "One for each cell.");
        private readonly Output _warming = new("warming", "K", QuantityKind.Field, "Warming.");
        private readonly Output _rainfall = new("rainfall", "m/yr", QuantityKind.Field, "Rain.");

        public override void Advance(PlainStep step)
        {
            double left = 1 - 0.1 * step.Period;
            step.Write(_warming, new Field(Octants, _values.Value));
            step.Write(_rainfall, new Field(Octants, Array.ConvertAll(_values.Value, value => value * left)));
        }
    }
}
