using MathNet.Numerics.Distributions;

namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>The calibrate study finds the known parameters behind data that the test makes.</summary>
public class ParameterRecoveryTests
{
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
        double measurementError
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

        string observedSurface = ByYear(WithMeasurementError(surface));
        string observedDeep = ByYear(WithMeasurementError(deep));

        StudyResult result = await FitTwoBoxesAsync(method, errors, ByYear(forcing), observedSurface, observedDeep);

        AssertRecovered(result, "inertia", 0.07);
        AssertRecovered(result, "exchange", 0.675);
        AssertRecovered(result, "deep_uptake", 0.01);
        Assert.InRange(result.Value("temperature_durbin_watson"), 1.7, 2.3);

        IEnumerable<double> WithMeasurementError(List<double> values) =>
            values.Select(value => value + Normal.Sample(random, 0, measurementError));
    }

    [Fact]
    public async Task The_retention_regression_recovers_its_slope_and_constant()
    {
        var random = new Random(11);
        List<double> emissions = [.. Enumerable.Range(0, 110).Select(year => 0.5 * Math.Exp(0.025 * year))];
        List<double> carbon = [615];
        foreach (double emitted in emissions.SkipLast(1))
        {
            double decay = (carbon[^1] - 590) / 120;
            carbon.Add(carbon[^1] - decay + 0.67 * emitted - 0.127 + Normal.Sample(random, 0, 0.05));
        }

        string observedPpm = ByYear(carbon.Select(stock => stock / 2.13));

        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            {
              "version": 1,
              "inputs": { "emissions_total": { "unit": "GtC/yr", "values": {{ByYear(emissions)}} } },
              "modules": { "carbon": { "use": "carbon.retention", "initial_atmosphere": 600 } },
              "study": {
                "kind": "calibrate", "method": "regression", "constant": true,
                "fit": [{ "parameter": "carbon.retention" }],
                "observed": { "concentration": { "unit": "ppm", "values": {{observedPpm}} } }
              }
            }
            """
        );

        AssertRecovered(result, "retention", 0.67);
        AssertRecovered(result, "concentration_constant", -0.127);
    }

    private static Task<StudyResult> FitTwoBoxesAsync(
        string method,
        string errors,
        string forcing,
        string observedSurface,
        string observedDeep
    ) =>
        TestEngine.RunJsonAsync(
            $$"""
            {
              "version": 1,
              "inputs": { "forcing": { "unit": "W/m2", "values": {{forcing}} } },
              "modules": {
                "climate": {
                  "use": "climate.two_layer", "preset": "schlesinger-jiang",
                  "driven_by": "forcing", "forcing_timing": "previous",
                  "sensitivity": 2.5, "initial_temperature": 0, "initial_deep_temperature": 0
                }
              },
              "study": {
                "kind": "calibrate", "method": "{{method}}", "errors": "{{errors}}",
                "fit": [
                  { "parameter": "climate.inertia" },
                  { "parameter": "climate.exchange" },
                  { "parameter": "climate.deep_uptake" }
                ],
                "observed": {
                  "temperature": { "unit": "K", "values": {{observedSurface}} },
                  "temperature_deep": { "unit": "K", "values": {{observedDeep}} }
                }
              }
            }
            """
        );

    /// <summary>Within three standard errors, which are small enough to mean something.</summary>
    private static void AssertRecovered(StudyResult result, string parameter, double truth)
    {
        double error = result.Value($"{parameter}_standard_error");
        Assert.InRange(error, 0, 0.15 * Math.Abs(truth));
        Assert.Equal(truth, result.Value(parameter), 3 * error);
    }

    private static string ByYear(IEnumerable<double> values)
    {
        IEnumerable<string> entries = values.Select((value, year) => $"\"{year}\": {value:R}");
        return "{ " + string.Join(", ", entries) + " }";
    }
}
