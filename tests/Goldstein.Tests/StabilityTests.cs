using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;

namespace CouplingEngine.Goldstein.Tests;

public sealed class StabilityTests
{
    public static TheoryData<string, double> EndsOfRanges
    {
        get
        {
            var ends = new TheoryData<string, double>();
            foreach (TunableParameter tunable in TunableParameter.All)
            {
                ends.Add(tunable.Key, tunable.Min);
                ends.Add(tunable.Key, tunable.Max);
            }

            return ends;
        }
    }

    [Theory]
    [InlineData(8e6, 5)]
    [InlineData(1.6e7, 10)]
    [InlineData(3.2e7, 20)]
    public void Sub_steps_follow_the_heat_diffusivity_and_keep_the_air_stable(double diffusivity, int subSteps)
    {
        var parameters = new ClimateParameters { HeatDiffusivity = diffusivity };

        Assert.Equal(subSteps, parameters.AtmosphereSubSteps);
        Assert.InRange(Run(parameters, Runs.Shipped(), 360, years: 3).Mean(SurfaceField.AirTemperature), 10, 14);
    }

    [Theory]
    [Trait("Category", "Reproduction")]
    [MemberData(nameof(EndsOfRanges))]
    public void Each_parameter_runs_at_the_ends_of_its_range(string key, double value)
    {
        ClimateParameters parameters = TunableParameter
            .All.Single(tunable => tunable.Key == key)
            .With(ClimateParameters.Default, value);

        Assert.InRange(Run(parameters, Runs.Cold, 278, years: 60).Mean(SurfaceField.AirTemperature), 0, 25);
        Assert.InRange(Run(parameters, Runs.Shipped(), 1200, years: 40).Mean(SurfaceField.AirTemperature), 5, 30);
    }

    [Fact]
    public void An_unstable_run_names_the_year_and_the_likely_parameter()
    {
        var parameters = new ClimateParameters { DragTime = 10, IceDiffusivity = 2500 };

        var error = Assert.Throws<ArithmeticException>(() => Run(parameters, Runs.Shipped(), 360, years: 5));

        Assert.Contains("unstable in 1995", error.Message);
        Assert.Contains("'drag_time' = 10", error.Message);
    }

    [Fact]
    public void An_absurd_forcing_is_named_as_the_cause()
    {
        var error = Assert.Throws<ArithmeticException>(() =>
            Run(ClimateParameters.Default, Runs.Shipped(), 1e60, years: 50)
        );

        Assert.Contains("'concentration' = 1E+60 ppm", error.Message);
    }

    [Fact]
    public void A_model_that_went_unstable_can_be_used_again()
    {
        var simulation = new Simulation(ClimateParameters.Default);
        simulation.Load(Runs.Shipped());

        Assert.Throws<ArithmeticException>(() =>
            simulation.RunYear(1995, new Drivers(360, 1e6), new Drivers(360, 1e6))
        );

        simulation.Load(Runs.Shipped());
        simulation.RunYear(1995, new Drivers(360), new Drivers(360));
        Assert.Equal(Run(ClimateParameters.Default, Runs.Shipped(), 360, years: 1).Values, simulation.State.Values);
    }

    private static ClimateState Run(ClimateParameters parameters, ClimateState start, double co2, int years)
    {
        var simulation = new Simulation(parameters);
        simulation.Load(start);
        for (int year = 1995; year < 1995 + years; year++)
        {
            simulation.RunYear(year, new Drivers(co2), new Drivers(co2));
        }

        return simulation.State;
    }
}
