using static CouplingEngine.Engine.Tests.Dimensions.ThreeRegions;

namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>The studies that search for a value, on a model with regions.</summary>
public class StudyFitTests
{
    [Fact]
    public async Task A_calibration_recovers_one_region_s_parameter_and_saves_it()
    {
        StudyResult fit = await RunAsync(Calibrate("damage.damage_quadratic[Rich]"));
        Assert.Equal(0.003, ValueOf(fit, "damage_quadratic[Rich]"), 1e-9);
        Assert.Equal(0, ValueOf(fit, "damage_quadratic_standard_error[Rich]"), 1e-9);
        Assert.Equal(0, ValueOf(fit, "loss_share_rmse[Rich]"), 1e-9);
        Assert.Equal(0, ValueOf(fit, "loss_share_rmse[Emerging]"), 1e-9);
        Assert.Equal(2, fit.Charts.Count);

        using var folder = new TemporaryFolder();
        string preset = folder.Write("damage.json", fit.Files["damage.json"]);
        StudyResult withPreset = await RunAsync(Simulate, $"modules.damage.preset={preset}");
        Assert.Equal(
            ValueOf(fit, "loss_share_actual[Rich]", 2095),
            ValueOf(withPreset, "loss_share[Rich]", 2095),
            1e-9
        );
    }

    [Fact]
    public async Task Observations_by_region_are_fitted_together()
    {
        // Each region's emissions are constant, so the least-squares fit is the mean of its data.
        static string Around(int mean) =>
            string.Join(
                ", ",
                Enumerable.Range(0, 8).Select(period => $"\"{2000 + period}\": {mean - 1 + 2 * (period % 2)}")
            );

        StudyResult fit = await DimensionConfig.RunAsync(
            "time.end=2007",
            $$"""
            study={ "kind": "calibrate",
              "fit": [{ "parameter": "source.initial[N. America]" }, { "parameter": "source.initial[South]" }],
              "observed": { "emissions_total": { "by": "region", "unit": "GtC/yr",
                "values": { "South": { {{Around(7)}} }, "N. America": { {{Around(4)}} }, "World": 11 } } } }
            """
        );

        Assert.Equal(4, ValueOf(fit, "initial[N. America]"), 1e-6);
        Assert.Equal(7, ValueOf(fit, "initial[South]"), 1e-6);
    }

    [Theory]
    [InlineData("damage.damage_quadratic", "Pick one, as in damage.damage_quadratic[Rich]")]
    [InlineData("damage.damage_quadratic[Atlantis]", "Rich, Emerging, Developing")]
    public void A_fitted_parameter_needs_a_label(string parameter, string remedy) =>
        Assert.Contains(remedy, ErrorOf(Calibrate(parameter)));

    [Fact]
    public async Task An_inversion_finds_one_region_s_input()
    {
        StudyResult result = await DimensionConfig.RunAsync([
            .. Invert("emissions_total[South]"),
            """
            inputs.emissions_total={ "by": "region", "unit": "GtCO2/yr", "values": { "N. America": 1, "South": 0 } }
            """,
        ]);

        // At a rate of 1, the world's levy of 5 is the sum of both regions' emissions.
        Assert.Equal(4, ValueOf(result, "emissions_total[South]", 2002), 1e-9);
    }

    [Fact]
    public void An_inversion_says_how_to_pick_a_region() =>
        Assert.Contains("pick one, as in rate[N. America]", DimensionConfig.ErrorOf(Invert("rate")));

    [Fact]
    public async Task The_oracle_method_agrees_with_one_optimization_under_a_warming_limit()
    {
        const string Question = """ "maximize": "welfare", "limits": [{ "quantity": "temperature", "max": 1.9 }] """;
        const string Coupling = """ "coupling": { "quantity": "carbon_atmosphere" }, "tolerance": 0.001 """;
        const string End = "time.end=2065";
        StudyResult direct = await RunAsync($$"""{ "kind": "optimize", {{Question}} }""", End);
        StudyResult oracle = await RunAsync($$"""{ "kind": "oracle", {{Question}}, {{Coupling}} }""", End);

        double cost = ValueOf(oracle, "welfare_uncapped") - ValueOf(direct, "welfare");
        Assert.True(cost > 0.1);
        Assert.Equal(ValueOf(direct, "welfare"), ValueOf(oracle, "welfare"), 0.002 * cost);
    }

    private static string Calibrate(string parameter) =>
        $$"""
            { "kind": "calibrate", "fit": [{ "parameter": "{{parameter}}" }], "match": ["loss_share"],
              "reference": { "modules.damage.damage_quadratic[Rich]": 0.003 } }
            """;

    private static string[] Invert(string input) =>
        [
            """modules={ "levy": { "use": "test.regional_levy" } }""",
            $$"""
                study={ "kind": "invert", "find": "{{input}}", "unit": "{{(input == "rate" ? "1" : "GtCO2/yr")}}",
                  "match": "levy", "path": { "unit": "GtCO2/yr", "values": { "2000": 5, "2004": 5 } } }
                """,
        ];
}
