using System.Globalization;

namespace CouplingEngine.Engine.Tests.Questions;

public class CalibrateTests
{
    private const string FitInertia = """ "fit": [{ "parameter": "climate.inertia" }] """;
    private static readonly string SeriesFile = Repository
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
        string[] estimate = File.ReadLines(SeriesFile.Replace("-series", "-estimates"))
            .Select(line => line.Split(','))
            .Single(cells => cells[0] == statistic);
        double expected = ParseNumber(estimate[1]);

        StudyResult result = await OneBoxAsync(
            $$""" {{FitInertia}}, "method": "regression", "errors": "{{errors}}" """
        );

        Assert.Equal(expected, result.Value(variable), 1e-5 * expected);
    }

    /// <summary>With ρ fixed the errors are linear in the inertia, so the likelihood has a closed form.</summary>
    [Fact]
    public async Task The_likelihood_grid_is_the_Gaussian_one_and_sums_to_one()
    {
        StudyResult result = await OneBoxAsync(
            """
            "fit": [{ "parameter": "climate.inertia" }, { "parameter": "climate.sensitivity" }],
            "method": "regression", "errors": "ar1", "rho": 0.8,
            "likelihood": { "climate.sensitivity": [1, 2, 3.1, 4, 5], "climate.inertia": [0.01, 0.02, 0.05, 0.1] }
            """
        );

        double[][] rows =
        [
            .. File.ReadLines(SeriesFile).Skip(1).Select(line => Array.ConvertAll(line.Split(','), ParseNumber)),
        ];
        double expectedRatio = Math.Pow(SumOfSquares(2, 0.02) / SumOfSquares(3.1, 0.02), -99 / 2.0);
        double ratio = LikelihoodAt("sensitivity=2/inertia=0.02") / LikelihoodAt("sensitivity=3.1/inertia=0.02");
        Assert.Equal(1, result.Series("likelihood").Sum(), 1e-12);
        Assert.Equal(expectedRatio, ratio, 1e-9);
        Assert.Contains(result.Charts, chart => chart.Surface?.Quantity.Label == "likelihood");

        double LikelihoodAt(string point) => result.Value("likelihood", subcase: point);

        // The columns are the year, the forcing and the temperature.
        double SumOfSquares(double sensitivity, double inertia)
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

        double[] regressionErrors = apart.Series("temperature_ser");
        double[] slopeErrors = apart.Series("inertia_standard_error");
        double[] weights = [.. regressionErrors.Zip(slopeErrors, (ser, error) => Math.Pow(ser / error, 2))];
        double weightedSum = weights.Zip(apart.Series("inertia"), (weight, slope) => weight * slope).Sum();
        Assert.Equal(weightedSum / weights.Sum(), pooled.Value("inertia"), 1e-9);
    }

    [Fact]
    public async Task More_mixing_slows_the_fitted_box_and_two_boxes_follow_the_ocean_better_than_one()
    {
        StudyResult oneBox = await Examples.ResultAsync("calibrate-to-udeb", "one-box");
        StudyResult twoBox = await Examples.ResultAsync("calibrate-to-udeb", "two-box");

        Assert.All(oneBox.Series("inertia").Chunk(4), byDiffusivity =>
            Assert.Equal(byDiffusivity.OrderDescending(), byDiffusivity)
        );

        double[] oneBoxErrors = oneBox.Series("temperature_validation_rmse");
        double[] twoBoxErrors = twoBox.Series("temperature_validation_rmse");
        Assert.All(oneBoxErrors.Zip(twoBoxErrors), errors => Assert.True(errors.Second < errors.First));
        Assert.Equal(12, Assert.Single(twoBox.Tables).Rows.Count);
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

        StudyResult calibration = await Examples.ResultAsync("calibrate-to-udeb", "two-box-central");

        double[] fitted = calibration.Series("temperature_fitted");
        string saved = scratch.PathOf("fit", "two-box-central.climate.json");
        string shipped = Repository.PathOf("configs", "presets", "two-box-fitted-to-udeb.json");
        foreach (string preset in new[] { saved, shipped })
        {
            string presetPath = preset.Replace('\\', '/');
            string climate = $$"""
                modules.climate={ "preset": "{{presetPath}}", "driven_by": "forcing",
                                  "initial_temperature": 0, "initial_deep_temperature": 0 }
                """;
            StudyResult run = await TestEngine.RunAsync("calibrate-to-udeb", "one-box", "study=null", climate);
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
            """
            "fit": [
              { "parameter": "climate.inertia" },
              { "parameter": "climate.sensitivity" },
              { "parameter": "climate.doubling_forcing" }
            ]
            """
        );

        Assert.Equal(Outcome.NotConverged, result.Outcome);
        Assert.Contains("cannot identify sensitivity and doubling_forcing", result.Summary);
        Assert.Empty(result.Files);
    }

    [Theory]
    [InlineData(""" "fit": [{ "parameter": "climate.inertai" }] """, "climate.inertia")]
    [InlineData(""" "fit": [{ "parameter": "climate.inertia", "min": -1 }] """, "from 0 to 2")]
    [InlineData(FitInertia + """, "rho": 0.8""", "\"errors\": \"ar1\"")]
    [InlineData(FitInertia + """, "reference": {}""", "Keep one")]
    [InlineData(FitInertia + """, "omit": ["driven"]""", "driven_by")]
    [InlineData(FitInertia + """, "validate": { "time.end": 1979 }""", "has 3 of the model's years")]
    [InlineData(FitInertia + """, "likelihood": { "climate.sensitivity": [1, 2] }""", "Add it to 'fit'")]
    public async Task A_fault_is_refused_with_its_remedy(string keys, string remedy)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => OneBoxAsync(keys));

        Assert.Contains(remedy, error.Message);
    }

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
    public void The_plugin_of_the_reference_counts_among_those_of_the_run()
    {
        var experiment = Experiment.Load(Repository.Config("calibrate-to-goldstein"));
        Assert.Contains(experiment.Plugins, plugin => plugin.Name.Contains("Goldstein"));
    }

    [Fact]
    [Trait("Category", "Reproduction")]
    public async Task Two_boxes_follow_the_three_dimensional_climate_better_than_one()
    {
        StudyResult oneBox = await Examples.ResultAsync("calibrate-to-goldstein", "one-box");
        StudyResult twoBox = await Examples.ResultAsync("calibrate-to-goldstein", "two-box");

        Assert.True(twoBox.Value("temperature_validation_rmse") < oneBox.Value("temperature_validation_rmse"));
    }

    private static double ParseNumber(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Task<StudyResult> OneBoxAsync(string keys) =>
        TestEngine.RunJsonAsync(
            $$"""
            {
              "version": 1,
              "inputs": { "forcing": { "file": "{{SeriesFile}}", "column": "forcing", "unit": "W/m2" } },
              "modules": {
                "climate": {
                  "use": "climate.one_box", "driven_by": "forcing", "forcing_timing": "previous",
                  "sensitivity": 2.5, "initial_temperature": 0
                }
              },
              "study": {
                "kind": "calibrate",
                "observed": { "temperature": { "file": "{{SeriesFile}}", "column": "temperature", "unit": "K" } },
                {{keys}}
              }
            }
            """
        );
}
