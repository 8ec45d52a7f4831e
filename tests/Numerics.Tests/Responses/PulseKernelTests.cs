using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Numerics.Tests.Responses;

public class PulseKernelTests
{
    private static readonly double[] Years = [.. Enumerable.Range(0, 101).Select(year => (double)year)];

    [Theory]
    [InlineData(3, 3)]
    [InlineData(17, 30)]
    [InlineData(44, 50)]
    public void A_response_whose_size_is_cubic_in_time_is_interpolated_exactly(double inputYear, double year)
    {
        static double Slope(double from, double to) =>
            to < from ? 0 : (1 + Math.Pow(from / 20, 3)) * Math.Exp((from - to) / 10);

        PulseKernel kernel = Measure(Slope, pulseYears: [0, 10, 25, 40, 60]);

        Assert.Equal(Slope(inputYear, year), kernel.Slope(inputYear, year), 1e-12);
        Assert.Equal(0, kernel.Slope(inputYear, inputYear - 1));
    }

    [Fact]
    public void A_response_may_come_before_its_pulse()
    {
        static double CenteredMean(double from, double to) => Math.Abs(to - from) <= 2 ? 0.2 : 0;

        PulseKernel kernel = Measure(CenteredMean, pulseYears: [0, 30, 60]);

        Assert.All(Years, year => Assert.Equal(CenteredMean(12, year), kernel.Slope(inputYear: 12, year), 1e-12));
    }

    [Fact]
    public void Noise_is_told_from_a_smooth_course_and_from_a_jump()
    {
        var random = new Random(1);
        double Normal() => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
        double[] smooth =
        [
            .. Enumerable.Range(0, 2000).Select(index => Math.Sin(index / 100.0) + (index >= 700 ? 1 : 0)),
        ];
        double[] noisy = [.. smooth.Select(value => value + 0.01 * Normal())];

        Assert.InRange(Roughness.NoiseOf(smooth), 0, 1e-8);
        Assert.Equal(0.01, Roughness.NoiseOf(noisy), 0.001);
        Assert.Equal(1, Roughness.JumpAt(smooth, 700), 1e-4);
        Assert.Equal(0, Roughness.JumpAt(smooth, 600));
    }

    private static PulseKernel Measure(Func<double, double, double> slope, double[] pulseYears) =>
        new(
            pulseYears.Select(from => new StepResponse(
                new InputStep(from, from),
                Years,
                [.. Years.Select(to => slope(from, to))]
            ))
        );
}
