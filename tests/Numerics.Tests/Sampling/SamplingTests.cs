using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Numerics.Tests.Sampling;

public class SamplingTests
{
    private const int Draws = 20_000;

    [Fact]
    public void Distributions_have_the_means_of_their_closed_forms()
    {
        Assert.Equal(2, MeanOf(Distribution.Normal(2, 3)), 1e-9);
        Assert.Equal(2 * Math.Exp(0.3 * 0.3 / 2), MeanOf(Distribution.LogNormal(2, 0.3)), 1e-4);
        Assert.Equal(3, MeanOf(Distribution.Uniform(1, 5)), 1e-9);
        Assert.Equal(4, MeanOf(Distribution.Triangular(1, 2, 9)), 1e-5);
        Assert.Equal(2.5, MeanOf(Distribution.Discrete([7, 1], [1, 3])), 1e-9);
    }

    [Fact]
    public void Truncation_conditions_and_does_not_clamp()
    {
        Assert.Equal(
            Math.Sqrt(2 / Math.PI),
            MeanOf(Distribution.Normal(0, 1).TruncatedTo(0, double.PositiveInfinity)),
            1e-4
        );
        Assert.Equal(2.5, MeanOf(Distribution.Discrete([1, 2, 3, 4], [1, 1, 1, 1]).TruncatedTo(2, 3)), 1e-9);
    }

    [Fact]
    public void The_sensitivity_of_roe_and_baker_is_that_of_a_truncated_feedback()
    {
        Distribution sensitivity = Distribution.RoeBaker(0.61, 0.17, 3.7 * 0.32);

        Assert.Equal(3.018, sensitivity.Quantile(0.5), 0.001);
        Assert.Equal(0.66, sensitivity.ProbabilityBetween(2.139, 5.064), 0.001);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(1024)]
    public void A_latin_hypercube_has_one_draw_in_each_stratum(int draws)
    {
        var design = new Design(DesignKind.LatinHypercube, draws, 3, seed: 5);
        IEnumerable<int> Strata(int dimension) =>
            Enumerable.Range(0, draws).Select(draw => (int)(draws * design[draw, dimension]));

        Assert.All([0, 1, 2], dimension => Assert.Equal(Enumerable.Range(0, draws), Strata(dimension).Order()));
    }

    [Theory]
    [InlineData(DesignKind.Random)]
    [InlineData(DesignKind.LatinHypercube)]
    [InlineData(DesignKind.Grid)]
    internal void Two_dimensions_fill_the_square_evenly(DesignKind kind)
    {
        var design = new Design(kind, 10_000, 2, seed: 0);
        var cells = Enumerable
            .Range(0, 10_000)
            .CountBy(draw => ((int)(10 * design[draw, 0]), (int)(10 * design[draw, 1])))
            .ToList();

        Assert.Equal(100, cells.Count);
        // The 99.9th percentile of chi-squared with 99 degrees of freedom.
        Assert.InRange(cells.Sum(cell => Math.Pow(cell.Value - 100, 2) / 100), 0, 148.2);
    }

    [Theory]
    [InlineData(DesignKind.LatinHypercube, 100_000, 0)]
    // Nine buffers share the room, and each loses at most one rank in as many as it holds.
    [InlineData(DesignKind.LatinHypercube, 5000, 9.0 * 9 / 5000)]
    [InlineData(DesignKind.Grid, 5000, 9.0 * 9 / 5000)]
    internal void Quantiles_keep_within_the_error_that_they_state(DesignKind order, int room, double mostError)
    {
        const int Count = 100_000;
        var design = new Design(order, Count, 1, seed: 0);
        var sketch = new QuantileSketch(Count, room);
        for (int draw = 0; draw < Count; draw++)
        {
            sketch.Add(Math.Floor(Count * design[draw, 0]) / (Count - 1));
        }

        Assert.InRange(sketch.RankError, mostError / 100, mostError);
        Assert.All([0, 0.025, 0.3, 0.5, 0.95, 1], p => Assert.Equal(p, sketch.Quantile(p), sketch.RankError + 1e-12));
    }

    private static double MeanOf(Distribution distribution) =>
        Enumerable.Range(0, Draws).Average(draw => distribution.Quantile((draw + 0.5) / Draws));
}
