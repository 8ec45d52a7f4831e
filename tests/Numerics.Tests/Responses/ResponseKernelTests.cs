using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Numerics.Tests.Responses;

/// <summary>Against a first-order lag, y(n) = a y(n − 1) + (1 − a) g u(n), in which a pulse decays geometrically.</summary>
public class ResponseKernelTests
{
    private const int Periods = 30;
    private const double Inertia = 0.8;
    private const double Gain = 4;

    private static readonly double[] Years = [.. Enumerable.Range(1, Periods).Select(period => 2000.0 + 10 * period)];
    private static readonly InputStep[] Steps = [.. Years.Select(year => new InputStep(year - 10, year))];

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(Periods)]
    public void Any_number_of_steps_gives_every_slope_of_a_system_that_does_not_change(int count)
    {
        var kernel = new ResponseKernel(
            ResponseKernel.StepsToMeasure(Periods, count).Select(start => Measure(start, Gain))
        );

        for (int period = 0; period < Periods; period++)
        {
            double[] slopes = kernel.Slopes(Steps, Years[period]);
            for (int input = 0; input < Periods; input++)
            {
                double expected = input > period ? 0 : Gain * (1 - Inertia) * Math.Pow(Inertia, period - input);
                Assert.Equal(expected, slopes[input], 1e-12);
            }
        }
    }

    [Fact]
    public void A_gain_that_drifts_is_followed_between_the_measured_steps_and_held_after_the_last()
    {
        static double GainAt(int start) => Gain + 0.1 * start;
        var kernel = new ResponseKernel([Measure(10, GainAt(10)), Measure(0, GainAt(0))]);
        double afterSixPeriods = 1 - Math.Pow(Inertia, 6);

        Assert.Equal(GainAt(4) * afterSixPeriods, kernel.ResponseTo(Steps[4], Years[9]), 1e-12);
        Assert.Equal(GainAt(10) * afterSixPeriods, kernel.ResponseTo(Steps[20], Years[25]), 1e-12);
    }

    [Fact]
    public void The_response_model_through_one_run_predicts_a_run_on_any_other_path()
    {
        var kernel = new ResponseKernel([Measure(0, Gain), Measure(15, Gain)]);
        double[] anchor = [.. Years.Select(Math.Sin)];
        double[] other = [.. Years.Select(year => Math.Log(year / 1000))];
        double[] third = [.. Years.Select(Math.Cos)];
        var model = new LinearResponse(
            anchor,
            Run(anchor, Gain),
            [.. Years.Select(year => kernel.Slopes(Steps, year))]
        );

        AssertEqual(Run(other, Gain), model.Predict(other));
        AssertEqual(Run(third, Gain), model.WithAnchor(other, Run(other, Gain)).Predict(third));
    }

    [Fact]
    public void A_response_is_linear_between_its_lags_and_level_beyond_them()
    {
        var response = new StepResponse(new InputStep(2000, 2000), years: [2010, 2020], changes: [1, 3]);

        Assert.Equal(1.5, response.At(12.5));
        Assert.Equal(3, response.At(500));
    }

    [Fact]
    public void An_output_that_moves_before_the_step_is_not_causal()
    {
        double[] looksAhead = [.. Years.Select(_ => 1.0)];

        Assert.True(Measure(10, Gain).IsCausal);
        Assert.False(new StepResponse(Steps[10], Years, looksAhead).IsCausal);
    }

    [Theory]
    [InlineData(30, 3, new[] { 0, 10, 20 })]
    [InlineData(30, 1, new[] { 0 })]
    [InlineData(2, 5, new[] { 0, 1 })]
    public void The_measured_steps_begin_with_the_first_and_are_evenly_spaced(int steps, int wanted, int[] expected) =>
        Assert.Equal(expected, ResponseKernel.StepsToMeasure(steps, wanted));

    private static StepResponse Measure(int start, double gain)
    {
        double[] unitStep = [.. Enumerable.Range(0, Periods).Select(period => period >= start ? 1.0 : 0)];
        return new StepResponse(Steps[start], Years, Run(unitStep, gain));
    }

    private static double[] Run(double[] inputs, double gain)
    {
        double[] outputs = new double[inputs.Length];
        double state = 0;
        for (int period = 0; period < inputs.Length; period++)
        {
            state = Inertia * state + (1 - Inertia) * gain * inputs[period];
            outputs[period] = state;
        }

        return outputs;
    }

    private static void AssertEqual(double[] expected, double[] actual) =>
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
}
