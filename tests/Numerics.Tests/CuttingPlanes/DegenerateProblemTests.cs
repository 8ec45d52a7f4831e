using CouplingEngine.Numerics.CuttingPlanes;

namespace CouplingEngine.Numerics.Tests.CuttingPlanes;

/// <summary>Problems whose minimum is not a single point, so that the cuts leave a long and very thin set.</summary>
public sealed class DegenerateProblemTests
{
    private static readonly AccpmOptions Options = new()
    {
        Convex = true,
        RelativeTolerance = 0,
        MaxQueries = 250,
    };

    [Fact]
    public async Task The_spread_of_2_to_60_variables_is_certified()
    {
        for (int count = 2; count <= 60; count++)
        {
            await AssertCertifiedAsync(count, unit: 1);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(31)]
    public async Task The_spread_is_certified_to_eleven_digits_of_its_range(int count) =>
        await AssertCertifiedAsync(count, unit: 1000);

    [Fact]
    public async Task A_tolerance_below_rounding_is_named_as_the_reason_for_a_stall()
    {
        var oracle = new FunctionOracle(x => (x[0] - 0.3) * (x[0] - 0.3) + Formulas.Abs(x[1] - x[0]));

        AccpmResult result = await Accpm.MinimizeAsync(
            oracle,
            [-1, -1],
            [1, 1],
            [1, 0],
            Options with
            {
                AbsoluteTolerance = 1e-40,
            }
        );

        Assert.Equal(AccpmOutcome.Stalled, result.Outcome);
        Assert.Equal(AccpmStop.PrecisionLimit, result.Stop);
        Assert.Equal(0, result.Value!.Value, 1e-10);
    }

    private static async Task AssertCertifiedAsync(int count, double unit)
    {
        double[] upper = [.. Enumerable.Range(0, count).Select(i => unit * (10 + 2 * i))];
        double[] lower = [.. upper.Select(bound => bound - 90 * unit)];
        double[] start = [.. upper.Select(bound => bound - 45 * unit)];

        // The highest variable is best at its lower bound, and the others as near to it as they may come.
        double minimum = upper.Sum(bound => Math.Max(0, lower[^1] - bound));

        AccpmResult result = await Accpm.MinimizeAsync(new Spread(), lower, upper, start, Options);

        Assert.True(result.Certified, $"{count} variables: {result.Reason}");
        Assert.Equal(minimum, result.Value!.Value, Options.AbsoluteTolerance);
        Assert.Equal(minimum, result.Bound!.Value, Options.AbsoluteTolerance);
    }

    /// <summary>
    /// The sum of how far each variable lies below the highest, which is zero wherever all are equal.
    /// </summary>
    private sealed class Spread : IOracle
    {
        public Task<OracleAnswer> AskAsync(double[] point, CancellationToken ct)
        {
            int top = Array.IndexOf(point, point.Max());
            double cost = point.Length * point[top] - point.Sum();
            double[] slopes = [.. point.Select((_, i) => i == top ? point.Length - 1.0 : -1)];
            return Task.FromResult(new OracleAnswer([], new Linearization(cost, slopes), []));
        }
    }
}
