namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// One more unit of the world's consumption in each of some periods. Where regions consume, it is spread over them in
/// proportion to what they consume already.
/// </summary>
internal sealed class AddedConsumption(Quantity consumption, int[] periods)
{
    private readonly IReadOnlyList<Quantity> _consumers =
        consumption.Parts.Count > 0 ? consumption.Parts : [consumption];

    /// <summary>The consumption of each consumer, period after period.</summary>
    public int[] Slots => field ??= [.. periods.SelectMany(period => _consumers.Select(part => part.Slot(period)))];

    /// <summary>One for each of the <see cref="Slots"/>.</summary>
    public IEnumerable<IndependentVariable> Additions =>
        Slots.Select(slot => new IndependentVariable(slot, VariableAction.Add));

    /// <summary>What the unit is worth in each period.</summary>
    /// <param name="slopes">The derivative by each of the <see cref="Slots"/>.</param>
    /// <param name="consumed">The value in each.</param>
    public double[] MarginalWelfare(double[] slopes, double[] consumed)
    {
        if (_consumers.Count == 1)
        {
            return slopes;
        }

        return [.. slopes.Chunk(_consumers.Count).Zip(consumed.Chunk(_consumers.Count), WeightedMean)];
    }

    private static double WeightedMean(double[] slopes, double[] consumed) =>
        slopes.Zip(consumed, (slope, amount) => slope * amount).Sum() / consumed.Sum();
}
