namespace CouplingEngine.Studies.Optimize;

/// <summary>A limit, and by how much a run breaks it. The excess is negative where the run leaves room.</summary>
internal readonly record struct LimitExcess(Limit Limit, double Excess)
{
    /// <summary>The value that the run gives to what is limited.</summary>
    public double Value => Limit.Bound + Limit.Sign * Excess;

    public static IEnumerable<LimitExcess> Pair(IEnumerable<Limit> limits, IEnumerable<double> excesses) =>
        limits.Zip(excesses, (limit, excess) => new LimitExcess(limit, excess));

    /// <summary>The limit that is broken most, or else the one with the least room.</summary>
    public static LimitExcess Largest(IEnumerable<Limit> limits, IEnumerable<double> excesses) =>
        Pair(limits, excesses).MaxBy(pair => pair.Excess);
}
