namespace CouplingEngine.Studies.Oracles;

/// <summary>The limits as linear functions of the master's coordinates, passing through the latest real run.</summary>
internal sealed class ResponseModel(CapSpace space, double[] point, double[] excess, double[][] slopes)
{
    /// <summary>The error, as a share of the change since the slopes were measured, beyond which they are measured again.</summary>
    private const double TrustedError = 0.1;

    /// <summary>Within this share of the box, new slopes would differ by little more than their noise.</summary>
    private const double Nearby = 0.05;

    private readonly (double[] Point, double[] Excess) _measured = (point, excess);
    private (double[] Point, double[] Excess) _anchor = (point, excess);

    /// <summary>For each limit, by coordinate.</summary>
    public double[][] Slopes { get; } = slopes;

    public double[] At(double[] query) => From(_anchor, query);

    /// <summary>Takes in a real run. False if it shows that the slopes no longer serve for the limits that matter.</summary>
    public bool Correct(double[] query, double[] observed)
    {
        double[] expected = At(query), fromSlopes = From(_measured, query);
        double distance = Enumerable.Range(0, query.Length).Max(cap => Math.Abs(query[cap] - _measured.Point[cap]) / Math.Max(space.Upper[cap] - space.Lower[cap], 1e-300));
        bool holds = distance < Nearby || Enumerable.Range(0, observed.Length)
            .Where(limit => observed[limit] > 0 || expected[limit] == expected.Max())
            .All(limit => Math.Abs(observed[limit] - fromSlopes[limit]) <= TrustedError * Math.Abs(observed[limit] - _measured.Excess[limit]));
        _anchor = (query, observed);
        return holds;
    }

    private double[] From((double[] Point, double[] Excess) origin, double[] query) =>
        [.. origin.Excess.Select((value, limit) => value + Enumerable.Range(0, query.Length).Sum(cap => Slopes[limit][cap] * (query[cap] - origin.Point[cap])))];
}
