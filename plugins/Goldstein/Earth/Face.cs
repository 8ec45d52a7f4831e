using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>
/// The east or the north faces of all cells, on an Arakawa C grid. Face (i, j) parts that cell from cell
/// (i + <see cref="Di"/>, j + <see cref="Dj"/>), so one formula serves both directions.
/// </summary>
internal sealed class Face(Geography geography, ClimateParameters parameters, bool isEast)
{
    public bool IsEast => isEast;

    public int Di => isEast ? 1 : 0;

    public int Dj => isEast ? 0 : 1;

    /// <summary>
    /// +1 where the direction along the face (north, or east) lies to the left of the one across it, else −1.
    /// </summary>
    public int Handedness => isEast ? 1 : -1;

    /// <summary>The length in the Péclet number. Unlike <see cref="Distance"/> it has no cosine in it.</summary>
    public double PecletLength => EarthRadius * (isEast ? Mesh.LongitudeStep : Mesh.SineStep);

    /// <summary>Whether row j has such faces; there are none on or beyond a pole.</summary>
    public bool Exists(int j) => j >= 1 && j + Dj <= Mesh.Rows;

    /// <summary>The sine of the faces' latitude.</summary>
    public double Sine(int j) => Mesh.Sine(j + Dj / 2.0);

    /// <summary>δ, between the two cell centers, in m.</summary>
    public double Distance(int j) => isEast ? CellWidth(j) : CellHeight(j + 0.5);

    /// <summary>ℓ, in m.</summary>
    public double Length(int j) => isEast ? CellHeight(j) : CellWidth(j + 0.5);

    /// <summary>f, in 1/s.</summary>
    public double Coriolis(int j) => 2 * Rotation * Sine(j);

    /// <summary>The number of levels at which water passes.</summary>
    public int OpenLevels(int i, int j) => Math.Min(geography[i, j].Levels, geography[i + Di, j + Dj].Levels);

    /// <summary>1/H; 0 where the face is closed.</summary>
    public double InverseDepth(int i, int j)
    {
        int levels = OpenLevels(i, j);
        return levels > 0 ? 1 / Mesh.Depth(levels) : 0;
    }

    /// <summary>r, in 1/s: the mean over the face's two ends.</summary>
    public double Drag(int i, int j)
    {
        double meanFactor = (geography.DragFactor(i, j) + geography.DragFactor(i - Dj, j - Di)) / 2;
        return meanFactor / (parameters.DragTime * Day);
    }

    /// <summary>The wind stress at right angles to the face, in Pa.</summary>
    public double StressAcross(int i, int j) => MeanOfBothSides(i, j, site => isEast ? site.Stress.X : site.Stress.Y);

    public double StressAlong(int i, int j) => MeanOfBothSides(i, j, site => isEast ? site.Stress.Y : site.Stress.X);

    /// <summary>The wind across the face, averaged along the rows next to the poles.</summary>
    public double Wind(int i, int j)
    {
        double Local(int column) => MeanOfBothSides(column, j, site => isEast ? site.Wind.X : site.Wind.Y);
        return FixedFields.IsPolar(j) ? Mesh.RowMean(Local) : Local(i);
    }

    private static double CellWidth(double j) => EarthRadius * Mesh.Cosine(j) * Mesh.LongitudeStep;

    private static double CellHeight(double j) => EarthRadius * Mesh.SineStep / Mesh.Cosine(j);

    private double MeanOfBothSides(int i, int j, Func<Site, double> value) =>
        Exists(j) ? (value(geography[i, j]) + value(geography[i + Di, j + Dj])) / 2 : 0;
}
