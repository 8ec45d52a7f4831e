namespace CouplingEngine.Studies.Oracles;

/// <summary>The box of caps that the master searches, and the coordinates in which it sees them.</summary>
internal sealed class CapSpace
{
    private readonly bool _isLog;

    public CapSpace(CouplingKeys keys, int[] years, double[] lowest, double[] uncapped)
    {
        _isLog = keys.Coordinates == Coordinates.Log;
        Max = [.. years.Select((year, cap) => keys.Max?[year] ?? uncapped[cap])];
        Min = [.. years.Select((year, cap) => keys.Min?[year] ?? Math.Min(lowest[cap], Max[cap]))];
        foreach (
            int cap in Enumerable.Range(0, years.Length).Where(cap => Min[cap] > Max[cap] || (_isLog && Min[cap] <= 0))
        )
        {
            throw keys.Error(
                "min",
                $"the cap of {years[cap]} would range from {Min[cap]:G6} to {Max[cap]:G6}. "
                    + (
                        Min[cap] > Max[cap]
                            ? "Lower 'min' or raise 'max'."
                            : """Give a positive 'min', or set "coordinates": "linear"."""
                    )
            );
        }

        (Lower, Upper) = (PointOf(Min), PointOf(Max));
        Start = PointOf([
            .. years.Select((year, cap) => Math.Clamp(keys.Start?[year] ?? Max[cap], Min[cap], Max[cap])),
        ]);
        Coolest = PointOf([.. years.Select((_, cap) => Math.Clamp(lowest[cap], Min[cap], Max[cap]))]);
    }

    /// <summary>The bounds in the coupling quantity's unit.</summary>
    public double[] Min { get; }

    public double[] Max { get; }

    /// <summary>The bounds in the master's coordinates.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Start { get; }

    /// <summary>The lowest point that the economy can meet.</summary>
    public double[] Coolest { get; }

    public double[] PointOf(double[] caps) => _isLog ? Array.ConvertAll(caps, Math.Log) : caps;

    public double[] CapsAt(double[] point) => _isLog ? Array.ConvertAll(point, Math.Exp) : point;

    /// <summary>Derivatives by the caps as derivatives by the master's coordinates.</summary>
    public double[] Chain(double[] slopes, double[] point) =>
        _isLog ? [.. slopes.Zip(CapsAt(point), (slope, cap) => slope * cap)] : slopes;
}
