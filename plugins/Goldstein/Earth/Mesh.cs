namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>
/// The 36 × 36 × 8 grid of equal-area cells. As in the literature, column i runs from 1 eastward of 100°E and is
/// periodic, row j from 1 northward, and level k from 1 downward. "Edge j" is the northern edge of row j.
/// </summary>
internal static class Mesh
{
    public const int Columns = 36;
    public const int Rows = 36;
    public const int Levels = 8;
    public const int Cells = Columns * Rows;

    /// <summary>In degrees east.</summary>
    public const double WesternEdge = 100;

    public const double LongitudeStep = 2 * Math.PI / Columns;
    public const double SineStep = 2.0 / Rows;

    /// <summary>m², the same for every cell.</summary>
    public const double CellArea = Constants.EarthRadius * Constants.EarthRadius * LongitudeStep * SineStep;

    /// <summary>Every (i, j), in the order of <see cref="Cell(int, int)"/>.</summary>
    public static readonly (int I, int J)[] All =
    [
        .. Enumerable.Range(0, Cells).Select(cell => (cell % Columns + 1, cell / Columns + 1)),
    ];

    /// <summary>Δz of level k, in m.</summary>
    public static readonly double[] Thickness =
    [
        0,
        .. Enumerable.Range(1, Levels).Select(k => Depth(k) - Depth(k - 1)),
    ];

    /// <summary>δz between the nodes of levels k and k + 1, in m.</summary>
    public static readonly double[] Spacing =
    [
        0,
        .. Enumerable.Range(1, Levels).Select(k => Depth(k + 0.5) - Depth(k - 0.5)),
    ];

    /// <summary>The column from 1 to 36 that a column beyond them stands for.</summary>
    public static int Wrap(int i) => (i + Columns - 1) % Columns + 1;

    public static int Cell(int i, int j) => (j - 1) * Columns + Wrap(i) - 1;

    public static int Cell(int i, int j, int k) => (k - 1) * Cells + Cell(i, j);

    /// <summary>The depth of the bottom of a level, in m. Its node lies at <c>Depth(k - 0.5)</c>.</summary>
    public static double Depth(double level) => 500 * (Math.Pow(11, level / Levels) - 1);

    public static double Longitude(int i) => WesternEdge + (i - 0.5) * 360 / Columns;

    /// <summary>The sine of latitude in the middle of row j; j + 0.5 gives its northern edge.</summary>
    public static double Sine(double j) => (2 * j - 1) / Rows - 1;

    public static double Cosine(double j) => Math.Sqrt(1 - Sine(j) * Sine(j));

    public static double Latitude(double j) => 180 * double.AsinPi(Sine(j));

    /// <summary>A value for every cell, in the order of <see cref="All"/>.</summary>
    public static double[] Map(Func<int, int, double> value) => [.. All.Select(cell => value(cell.I, cell.J))];

    public static double RowMean(Func<int, double> value) => Enumerable.Range(1, Columns).Average(value);
}
