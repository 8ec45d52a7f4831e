namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// Finite bounds on a point x. The variables that they leave free also have unit coordinates u in [-1, 1], where
/// x = middle + half-width × u.
/// </summary>
internal sealed class Box(double[] lower, double[] upper)
{
    /// <summary>A point is near a face if it is within this share of the half-width.</summary>
    private const double NearFaceShare = 0.2;

    private readonly double[] _lower = lower;
    private readonly double[] _upper = upper;

    /// <summary>The indices of the variables whose bounds differ.</summary>
    private readonly int[] _free = [.. Enumerable.Range(0, lower.Length).Where(i => upper[i] > lower[i])];

    /// <summary>The number of unit coordinates.</summary>
    public int Dimension => _free.Length;

    public double[] Middle => FromUnit(new double[Dimension]);

    public double[] Clamp(double[] point) => [.. point.Select((value, i) => Math.Clamp(value, _lower[i], _upper[i]))];

    public bool Contains(double[] point) => _free.All(i => point[i] >= _lower[i] && point[i] <= _upper[i]);

    public bool Covers(Box other) => Contains(other._lower) && Contains(other._upper);

    public double[] ToUnit(double[] point) => [.. _free.Select(i => (point[i] - _lower[i]) / HalfWidth(i) - 1)];

    /// <summary>
    /// The point with some unit coordinates. Any beyond the first <see cref="Dimension"/> are ignored.
    /// </summary>
    public double[] FromUnit(ReadOnlySpan<double> unit)
    {
        double[] point = [.. _lower];
        for (int coordinate = 0; coordinate < Dimension; coordinate++)
        {
            int variable = _free[coordinate];
            point[variable] += HalfWidth(variable) * (unit[coordinate] + 1);
        }

        return Clamp(point);
    }

    /// <summary>Turns a gradient with respect to x into one with respect to u.</summary>
    public double[] ToUnitGradient(double[] gradient) => [.. _free.Select(i => gradient[i] * HalfWidth(i))];

    /// <summary>Whether a gradient has a component along any free variable.</summary>
    public bool HasSlope(double[] gradient) => _free.Any(i => gradient[i] != 0);

    /// <summary>The part of this box around a point.</summary>
    /// <param name="radius">How far that part reaches from the point, as a share of each range.</param>
    public Box Around(double[] point, double radius)
    {
        double[] below = [.. point.Select((value, i) => value - Reach(i))];
        double[] above = [.. point.Select((value, i) => value + Reach(i))];
        return new Box(Clamp(below), Clamp(above));

        double Reach(int variable) => 2 * radius * HalfWidth(variable);
    }

    /// <summary>Whether a point lies near a face that this box does not share with one that encloses it.</summary>
    public bool IsNearInnerFace(double[] point, Box enclosing)
    {
        foreach (int i in _free)
        {
            double margin = NearFaceShare * HalfWidth(i);
            bool isNearLower = _lower[i] > enclosing._lower[i] && point[i] - _lower[i] < margin;
            bool isNearUpper = _upper[i] < enclosing._upper[i] && _upper[i] - point[i] < margin;
            if (isNearLower || isNearUpper)
            {
                return true;
            }
        }

        return false;
    }

    private double HalfWidth(int variable) => (_upper[variable] - _lower[variable]) / 2;
}
