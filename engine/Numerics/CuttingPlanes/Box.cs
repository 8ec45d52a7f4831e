namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>Bounds on x, and the map x = middle + half-width × u onto [-1, 1] for the variables that they leave free.</summary>
internal sealed class Box(double[] lower, double[] upper)
{
    private readonly double[] _lower = lower,
        _upper = upper;
    private readonly int[] _free = [.. Enumerable.Range(0, lower.Length).Where(i => upper[i] > lower[i])];

    public int Dimension => _free.Length;

    public double[] Middle => ToPoint(new double[Dimension]);

    public double[] Clamp(double[] point) => [.. point.Select((x, i) => Math.Clamp(x, _lower[i], _upper[i]))];

    public bool Contains(double[] point) => _free.All(i => point[i] >= _lower[i] && point[i] <= _upper[i]);

    public bool Covers(Box other) => Contains(other._lower) && Contains(other._upper);

    public double[] ToUnit(double[] point) => [.. _free.Select(i => (point[i] - _lower[i]) / HalfWidth(i) - 1)];

    public double[] ToPoint(ReadOnlySpan<double> unit)
    {
        double[] point = [.. _lower];
        for (int k = 0; k < _free.Length; k++)
        {
            point[_free[k]] += HalfWidth(_free[k]) * (unit[k] + 1);
        }

        return Clamp(point);
    }

    public double[] ToUnitSlope(double[] gradient) => [.. _free.Select(i => gradient[i] * HalfWidth(i))];

    public bool HasSlope(double[] gradient) => _free.Any(i => gradient[i] != 0);

    /// <summary>The part of this box within <paramref name="radius"/> times each range of a point.</summary>
    public Box About(double[] point, double radius) =>
        new(
            Clamp([.. point.Select((x, i) => x - 2 * radius * HalfWidth(i))]),
            Clamp([.. point.Select((x, i) => x + 2 * radius * HalfWidth(i))])
        );

    /// <summary>Whether a point lies close to a face that this box does not share with <paramref name="whole"/>.</summary>
    public bool Confines(double[] point, Box whole) =>
        _free.Any(i =>
            (_lower[i] > whole._lower[i] && point[i] - _lower[i] < 0.2 * HalfWidth(i))
            || (_upper[i] < whole._upper[i] && _upper[i] - point[i] < 0.2 * HalfWidth(i))
        );

    private double HalfWidth(int i) => (_upper[i] - _lower[i]) / 2;
}
