using System.Globalization;
using MathNet.Numerics.Distributions;

namespace CouplingEngine.Engine.Tests.Questions;

public class CalibrateTests
{
    private const string Inertia = """ "fit": [{ "parameter": "climate.inertia" }] """;
    private static readonly string Series = Repository
        .PathOf("tests", "Engine.Tests", "Reference", "calibration", "one-box-series.csv")
        .Replace('\\', '/');

    [Theory]
    [InlineData("independent", "inertia", "ols_inertia")]
    [InlineData("independent", "inertia_standard_error", "ols_standard_error")]
    [InlineData("independent", "temperature_ser", "ols_ser")]
    [InlineData("independent", "temperature_durbin_watson", "durbin_watson")]
    [InlineData("independent", "temperature_breusch_godfrey", "breusch_godfrey")]
    [InlineData("independent", "temperature_breusch_godfrey_p", "breusch_godfrey_p")]
    [InlineData("ar1", "inertia", "ar1_inertia")]
    [InlineData("ar1", "temperature_rho", "ar1_rho")]
    public async Task The_regression_agrees_with_statsmodels(string errors, string variable, string statistic)
    {
        double expected = double.Parse(
            File.ReadLines(Series.Replace("-series", "-estimates"))
                .Select(line => line.Split(','))
                .Single(line => line[0] == statistic)[1],
            CultureInfo.InvariantCulture
        );
        StudyResult result = await OneBoxAsync($$""" {{Inertia}}, "method": "regression", "errors": "{{errors}}" """);
        Assert.Equal(expected, result.Value(variable), 1e-5 * expected);
    }

    /// <summary>With ρ fixed the errors are linear in the inertia, so the likelihood has a closed form.</summary>
    [Fact]
    public async Task The_likelihood_grid_is_the_Gaussian_one_and_sums_to_one()
    {
        StudyResult result = await OneBoxAsync(
            """
            "fit": [{ "parameter": "climate.inertia" }, { "parameter": "climate.sensitivity" }], "method": "regression", "errors": "ar1", "rho": 0.8,
            "likelihood": { "climate.sensitivity": [1, 2, 3.1, 4, 5], "climate.inertia": [0.01, 0.02, 0.05, 0.1] }
            """
        );
        double[][] rows =
        [
            .. File.ReadLines(Series)
                .Skip(1)
                .Select(line =>
                    line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()
                ),
        ];
        Assert.Equal(1, result.Series("likelihood").Sum(), 1e-12);
        Assert.Equal(
            Math.Pow(Squares(2, 0.02) / Squares(3.1, 0.02), -99 / 2.0),
            At("sensitivity=2/inertia=0.02") / At("sensitivity=3.1/inertia=0.02"),
            1e-9
        );
        Assert.Contains(result.Charts, chart => chart.Surface?.Quantity.Label == "likelihood");

        double At(string point) => result.Value("likelihood", subcase: point);

        double Squares(double sensitivity, double inertia)
        {
            double[] errors =
            [
                .. rows.Zip(rows.Skip(1), (before, now) =>
                    now[2] - before[2] - inertia * (before[1] - 4.1 / sensitivity * before[2])
                ),
            ];
            return errors.Zip(errors.Skip(1), (before, now) => Math.Pow(now - 0.8 * before, 2)).Sum();
        }
    }

    [Theory]
    [InlineData("path", "independent", 0, 0.02)]
    [InlineData("regression", "independent", 0.01, 0)]
    [InlineData("regression", "ar1", 0.01, 0)]
    [InlineData("three_stage", "independent", 0.01, 0)]
    [InlineData("three_stage", "ar1", 0.01, 0)]
    public async Task Each_method_recovers_a_two_box_climate_from_noisy_data(
        string method,
        string errors,
        double shocks,
        double misreading
    )
    {
        var random = new Random(7);
        double rho = errors == "ar1" ? 0.6 : 0;
        double surfaceShock = 0;
        double deepShock = 0;
        List<double> forcing = [.. Enumerable.Range(0, 300).Select(year => year / 60.0 + Math.Sin(year / 5.0))];
        List<double> surface = [0];
        List<double> deep = [0];
        foreach (double heating in forcing.SkipLast(1))
        {
            surfaceShock = rho * surfaceShock + Normal.Sample(random, 0, shocks);
            deepShock = rho * deepShock + Normal.Sample(random, 0, shocks / 5);
            double difference = surface[^1] - deep[^1];
            surface.Add(surface[^1] + 0.07 * (heating - 1.64 * surface[^1] - 0.675 * difference) + surfaceShock);
            deep.Add(deep[^1] + 0.01 * difference + deepShock);
        }

        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            { "version": 1, "inputs": { "forcing": { "unit": "W/m2", "values": {{ByYear(forcing)}} } },
              "modules": { "climate": { "use": "climate.two_layer", "preset": "schlesinger-jiang", "driven_by": "forcing", "forcing_timing": "previous",
                "sensitivity": 2.5, "initial_temperature": 0, "initial_deep_temperature": 0 } },
              "study": { "kind": "calibrate", "method": "{{method}}", "errors": "{{errors}}",
                "fit": [{ "parameter": "climate.inertia" }, { "parameter": "climate.exchange" }, { "parameter": "climate.deep_uptake" }],
                "observed": { "temperature": { "unit": "K", "values": {{ByYear(
                Misread(surface)
            )}} }, "temperature_deep": { "unit": "K", "values": {{ByYear(Misread(deep))}} } } } }
            """
        );
        AssertRecovered(result, "inertia", 0.07);
        AssertRecovered(result, "exchange", 0.675);
        AssertRecovered(result, "deep_uptake", 0.01);
        Assert.InRange(result.Value("temperature_durbin_watson"), 1.7, 2.3);

        IEnumerable<double> Misread(List<double> values) =>
            values.Select(value => value + Normal.Sample(random, 0, misreading));
    }

    [Fact]
    public async Task The_retention_regression_recovers_its_slope_and_constant()
    {
        var random = new Random(11);
        List<double> emissions = [.. Enumerable.Range(0, 110).Select(year => 0.5 * Math.Exp(0.025 * year))];
        List<double> carbon = [615];
        emissions
            .SkipLast(1)
            .ToList()
            .ForEach(emitted =>
                carbon.Add(
                    carbon[^1] - (carbon[^1] - 590) / 120 + 0.67 * emitted - 0.127 + Normal.Sample(random, 0, 0.05)
                )
            );
        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            { "version": 1, "inputs": { "emissions_total": { "unit": "GtC/yr", "values": {{ByYear(emissions)}} } },
              "modules": { "carbon": { "use": "carbon.retention", "initial_atmosphere": 600 } },
              "study": { "kind": "calibrate", "method": "regression", "constant": true, "fit": [{ "parameter": "carbon.retention" }],
                "observed": { "concentration": { "unit": "ppm", "values": {{ByYear(
                carbon.Select(stock => stock / 2.13)
            )}} } } } }
            """
        );
        AssertRecovered(result, "retention", 0.67);
        AssertRecovered(result, "concentration_constant", -0.127);
    }

    /// <summary>
    /// For one regressor, the pooled slope is the mean of the runs' slopes weighted by their sums of squares, SER²/SE².
    /// </summary>
    [Fact]
    public async Task A_pooled_slope_is_the_weighted_mean_of_the_separate_ones()
    {
        string[] set =
        [
            "study.method=regression",
            "study.validate=null",
            """study.over={"modules.climate.sensitivity":[1.5,4.5]}""",
        ];
        StudyResult apart = await TestEngine.RunAsync("calibrate-to-udeb", "one-box", set);
        StudyResult pooled = await TestEngine.RunAsync("calibrate-to-udeb", "one-box", [.. set, "study.pooled=true"]);
        double[] weights =
        [
            .. apart
                .Series("temperature_ser")
                .Zip(apart.Series("inertia_standard_error"), (ser, error) => Math.Pow(ser / error, 2)),
        ];
        Assert.Equal(
            weights.Zip(apart.Series("inertia"), (weight, slope) => weight * slope).Sum() / weights.Sum(),
            pooled.Value("inertia"),
            1e-9
        );
    }

    [Fact]
    public async Task More_mixing_slows_the_fitted_box_and_two_boxes_follow_the_ocean_better_than_one()
    {
        StudyResult one = await Examples.ResultAsync("calibrate-to-udeb", "one-box");
        StudyResult two = await Examples.ResultAsync("calibrate-to-udeb", "two-box");
        Assert.All(one.Series("inertia").Chunk(4), byDiffusivity =>
            Assert.Equal(byDiffusivity.OrderDescending(), byDiffusivity)
        );
        Assert.All(one.Series("temperature_validation_rmse").Zip(two.Series("temperature_validation_rmse")), errors =>
            Assert.True(errors.Second < errors.First)
        );
        Assert.Equal(12, Assert.Single(two.Tables).Rows.Count);
    }

    [Fact]
    public async Task The_saved_preset_gives_the_fitted_path_and_is_the_one_that_ships()
    {
        using var scratch = new TemporaryFolder();
        Exit exit = await Couple.RunAsync(
            scratch.Folder,
            "run",
            Repository.Config("calibrate-to-udeb"),
            "--case",
            "two-box-central",
            "--out",
            "fit",
            "--no-report"
        );
        Assert.True(exit.Code == 0, exit.Error);
        double[] fitted = (await Examples.ResultAsync("calibrate-to-udeb", "two-box-central")).Series(
            "temperature_fitted"
        );
        foreach (
            string preset in new[]
            {
                scratch.PathOf("fit", "two-box-central.climate.json"),
                Repository.PathOf("configs", "presets", "two-box-fitted-to-udeb.json"),
            }
        )
        {
            StudyResult run = await TestEngine.RunAsync(
                "calibrate-to-udeb",
                "one-box",
                "study=null",
                $$"""modules.climate={ "preset": "{{preset.Replace('\\', '/')}}", "driven_by": "forcing", "initial_temperature": 0, "initial_deep_temperature": 0 }"""
            );
            Assert.Equal(fitted, run.Series("temperature"), (a, b) => Math.Abs(a - b) < 1e-6);
        }
    }

    [Fact]
    public async Task A_bound_holds_a_parameter_and_leaves_it_no_standard_error()
    {
        StudyResult result = await OneBoxAsync(""" "fit": [{ "parameter": "climate.inertia", "max": 0.015 }] """);
        Assert.Equal(0.015, result.Value("inertia"));
        Assert.Contains("A bound holds inertia", result.Summary);
        Assert.DoesNotContain(result.Rows, row => row.Variable == "inertia_standard_error");
    }

    /// <summary>Under a given forcing, only the ratio of the two counts.</summary>
    [Fact]
    public async Task Parameters_that_the_data_cannot_tell_apart_are_named()
    {
        StudyResult result = await OneBoxAsync(
            """ "fit": [{ "parameter": "climate.inertia" }, { "parameter": "climate.sensitivity" }, { "parameter": "climate.doubling_forcing" }] """
        );
        Assert.Equal(Outcome.NotConverged, result.Outcome);
        Assert.Contains("cannot identify sensitivity and doubling_forcing", result.Summary);
        Assert.Empty(result.Files);
    }

    [Theory]
    [InlineData(""" "fit": [{ "parameter": "climate.inertai" }] """, "climate.inertia")]
    [InlineData(""" "fit": [{ "parameter": "climate.inertia", "min": -1 }] """, "from 0 to 2")]
    [InlineData(Inertia + """, "rho": 0.8""", "\"errors\": \"ar1\"")]
    [InlineData(Inertia + """, "reference": {}""", "Keep one")]
    [InlineData(Inertia + """, "omit": ["driven"]""", "driven_by")]
    [InlineData(Inertia + """, "validate": { "time.end": 1979 }""", "has 3 of the model's years")]
    [InlineData(Inertia + """, "likelihood": { "climate.sensitivity": [1, 2] }""", "Add it to 'fit'")]
    public async Task A_fault_is_refused_with_its_remedy(string keys, string remedy) =>
        Assert.Contains(remedy, (await Assert.ThrowsAsync<InputException>(() => OneBoxAsync(keys))).Message);

    /// <summary>
    /// The config in the manual, on HadCRUT5 and the RCMIP forcing. The IPCC (2021) finds a sensitivity from 2 to 5 K
    /// very likely.
    /// </summary>
    [SkippableFact]
    public async Task The_recipe_for_observations_finds_a_plausible_sensitivity()
    {
        string recipe = ManualPage
            .Named("calibration.md")
            .BlockWith("hadcrut5.csv")
            .Replace("hadcrut5.csv", Repository.ReferenceData("inputs", "hadcrut5-global-annual.csv"))
            .Replace("rcmip-forcing.csv", Repository.ReferenceData("inputs", "rcmip-forcing-ssp126-245-585.csv"));
        StudyResult result = await TestEngine.RunJsonAsync(recipe);
        Assert.InRange(result.Value("sensitivity"), 2, 5);
        Assert.Equal(1, result.Series("likelihood").Sum(), 1e-12);
    }

    [Fact]
    public void The_plugin_of_the_reference_counts_among_those_of_the_run() =>
        Assert.Contains(Experiment.Load(Repository.Config("calibrate-to-goldstein")).Plugins, plugin =>
            plugin.Name.Contains("Goldstein")
        );

    [Fact]
    [Trait("Category", "Reproduction")]
    public async Task Two_boxes_follow_the_three_dimensional_climate_better_than_one()
    {
        StudyResult one = await Examples.ResultAsync("calibrate-to-goldstein", "one-box");
        StudyResult two = await Examples.ResultAsync("calibrate-to-goldstein", "two-box");
        Assert.True(two.Value("temperature_validation_rmse") < one.Value("temperature_validation_rmse"));
    }

    /// <summary>Within three standard errors, which are small enough to mean something.</summary>
    private static void AssertRecovered(StudyResult result, string parameter, double truth)
    {
        double error = result.Value($"{parameter}_standard_error");
        Assert.InRange(error, 0, 0.15 * Math.Abs(truth));
        Assert.Equal(truth, result.Value(parameter), 3 * error);
    }

    private static string ByYear(IEnumerable<double> values) =>
        $"{{ {string.Join(", ", values.Select((value, year) => $"\"{year}\": {value:R}"))} }}";

    private static Task<StudyResult> OneBoxAsync(string keys) =>
        TestEngine.RunJsonAsync(
            $$"""
            { "version": 1, "inputs": { "forcing": { "file": "{{Series}}", "column": "forcing", "unit": "W/m2" } },
              "modules": { "climate": { "use": "climate.one_box", "driven_by": "forcing", "forcing_timing": "previous", "sensitivity": 2.5, "initial_temperature": 0 } },
              "study": { "kind": "calibrate", "observed": { "temperature": { "file": "{{Series}}", "column": "temperature", "unit": "K" } }, {{keys}} } }
            """
        );
}
