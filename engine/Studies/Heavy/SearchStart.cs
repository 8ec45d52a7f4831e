namespace CouplingEngine.Studies.Heavy;

/// <summary>What one search with heavy modules hands on to a similar one, such as the next point of a sweep.</summary>
/// <param name="Policy">Its answer.</param>
/// <param name="Measurements">For each group. They serve for as long as they predict the real runs.</param>
public sealed record SearchStart(double[] Policy, Measurement[] Measurements)
{
    /// <summary>Likewise for the problem without the config's limits, if that was solved too.</summary>
    public SearchStart? Unlimited { get; init; }

    internal static SearchStart Of(Surrogate surrogate) =>
        new(surrogate.Anchor.Policy, [.. surrogate.Groups.Select(group => group.Measurement)]);

    /// <summary>Whether the measurements have as many values as some groups.</summary>
    internal bool Fits(HeavyGroup[] groups)
    {
        static bool HasSizesOf(Measurement measurement, HeavyGroup group) =>
            measurement.Base.Inputs.Length == group.InputSlots.Length
            && measurement.Base.Outputs.Length == group.OutputSlots.Length
            && measurement.Noise.Length == group.Outputs.Length
            && group.Inputs.All(input =>
                measurement.ResponsesTo(input).FirstOrDefault()?.Start == input.FreePositions[0]
            );

        return Measurements.Length == groups.Length && Measurements.Zip(groups, HasSizesOf).All(fits => fits);
    }
}
