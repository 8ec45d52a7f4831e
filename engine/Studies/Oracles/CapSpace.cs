namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The box of caps that the master searches, and the coordinates in which it sees them. <i>Caps</i> are in the coupling
/// quantity's unit, and a <i>point</i> is the same caps in the master's coordinates.
/// </summary>
internal sealed class CapSpace
{
    private readonly bool _isLog;

    /// <param name="years">The milestones.</param>
    /// <param name="lowest">The economy's lowest path, at the milestones.</param>
    /// <param name="uncapped">Its path without caps, at the milestones.</param>
    public CapSpace(CouplingKeys keys, int[] years, double[] lowest, double[] uncapped)
    {
        _isLog = keys.Coordinates == Coordinates.Log;

        double[] min = new double[years.Length];
        double[] max = new double[years.Length];
        double[] start = new double[years.Length];
        double[] lowestInBox = new double[years.Length];
        for (int cap = 0; cap < years.Length; cap++)
        {
            int year = years[cap];
            max[cap] = keys.Max?[year] ?? uncapped[cap];
            min[cap] = keys.Min?[year] ?? Math.Min(lowest[cap], max[cap]);
            CheckRange(keys, year, min[cap], max[cap]);

            start[cap] = Math.Clamp(keys.Start?[year] ?? max[cap], min[cap], max[cap]);
            lowestInBox[cap] = Math.Clamp(lowest[cap], min[cap], max[cap]);
        }

        Lower = PointOf(min);
        Upper = PointOf(max);
        Start = PointOf(start);
        LowestReachable = PointOf(lowestInBox);
    }

    /// <summary>The lower corner of the box, as a point.</summary>
    public double[] Lower { get; }

    /// <summary>The upper corner of the box, as a point.</summary>
    public double[] Upper { get; }

    /// <summary>The master's first query.</summary>
    public double[] Start { get; }

    /// <summary>The lowest point that the economy can meet.</summary>
    public double[] LowestReachable { get; }

    /// <summary>The width of the box along one cap, in the master's coordinates.</summary>
    public double Width(int cap) => Upper[cap] - Lower[cap];

    public double[] PointOf(double[] caps) => _isLog ? Array.ConvertAll(caps, Math.Log) : caps;

    public double[] CapsAt(double[] point) => _isLog ? Array.ConvertAll(point, Math.Exp) : point;

    /// <summary>
    /// Turns derivatives by the caps into derivatives by the master's coordinates, by the chain rule.
    /// </summary>
    public double[] SlopesByCoordinates(double[] slopesByCap, double[] point) =>
        _isLog ? [.. slopesByCap.Zip(CapsAt(point), (slope, cap) => slope * cap)] : slopesByCap;

    private void CheckRange(CouplingKeys keys, int year, double min, double max)
    {
        if (min > max)
        {
            throw RangeError("Lower 'min' or raise 'max'.");
        }

        if (_isLog && min <= 0)
        {
            throw RangeError("""Give a positive 'min', or set "coordinates": "linear".""");
        }

        InputException RangeError(string advice) =>
            keys.Error("min", $"the cap of {year} would range from {min:G6} to {max:G6}. {advice}");
    }
}
