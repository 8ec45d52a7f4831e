using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.States;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

/// <summary>
/// The model as its equations are written: one cell and one number at a time. It is the oracle for the vectorized
/// model, and the baseline of its benchmark. Only geometry and fixed fields are shared with it.
/// </summary>
internal sealed class NaiveClimate : Plugins.Goldstein.Physics.Climate
{
    private readonly NaiveFields _fields;
    private readonly NaiveSurface _surface;
    private readonly NaiveAtmosphere _heat;
    private readonly NaiveAtmosphere _moisture;
    private readonly NaiveSeaIce _ice;

    public NaiveClimate(FixedFields earth)
    {
        ClimateParameters parameters = earth.Parameters;
        _fields = new NaiveFields(earth);
        _surface = new NaiveSurface(earth, _fields);
        _heat = new NaiveAtmosphere(
            earth,
            (face, i, j) => face.IsEast ? parameters.HeatAdvection * face.Wind(i, j) : 0,
            (face, j) => earth.HeatDiffusivity(face.Sine(j))
        );
        _moisture = new NaiveAtmosphere(
            earth,
            (face, i, j) => parameters.MoistureAdvection * face.Wind(i, j),
            (_, _) => parameters.MoistureDiffusivity
        );
        _ice = new NaiveSeaIce(parameters, _fields);
        Velocity = new NaiveVelocity(earth, _fields);
        Tracers = new NaiveTracers(parameters, _fields);
    }

    public NaiveVelocity Velocity { get; }

    public NaiveTracers Tracers { get; }

    public override void Step(double forcing)
    {
        _surface.Step(forcing);
        _heat.Step(_fields.Air, _fields.AirWarming);
        _moisture.Step(_fields.Humidity, _fields.AirMoistening);
        _ice.Step();
        Velocity.Step();
        Tracers.Step();
    }

    public override void Load(ClimateState state)
    {
        ReadOnlySpan<double> values = state.Values;
        foreach (double[] field in _fields.State)
        {
            values[..field.Length].CopyTo(field);
            values = values[field.Length..];
        }
    }

    public override void CopyTo(ClimateState state)
    {
        _fields.State.SelectMany(field => field).ToArray().CopyTo(state.Values, 0);
        state.DrakeTransport = Velocity.DrakeTransport;
    }
}

/// <summary>
/// Surface fields by <see cref="Mesh.Cell(int, int)"/>, and ocean fields by <see cref="Mesh.Cell(int, int, int)"/>.
/// </summary>
internal sealed class NaiveFields(FixedFields earth)
{
    public readonly int[] Levels = [.. earth.Geography.Sites.Select(site => site.Levels)];
    public readonly NaiveFaces East = new(earth.East);
    public readonly NaiveFaces North = new(earth.North);
    public readonly double[] T = Ocean();
    public readonly double[] S = Ocean();
    public readonly double[] Air = Surface();
    public readonly double[] Humidity = Surface();
    public readonly double[] IceThickness = Surface();
    public readonly double[] IceFraction = Surface();
    public readonly double[] IceTemperature = Surface();
    public readonly double[] Rain = Surface();
    public readonly double[] AirWarming = Surface();
    public readonly double[] AirMoistening = Surface();
    public readonly double[] IceThickening = Surface();
    public readonly double[] IceSpreading = Surface();
    public readonly double[] OceanHeat = Surface();
    public readonly double[] OceanWater = Surface();

    public double[][] State =>
        [T, S, East.Velocity, North.Velocity, Air, Humidity, IceThickness, IceFraction, IceTemperature, Rain];

    public static double[] Surface() => new double[Mesh.Cells];

    public static double[] Ocean() => new double[Mesh.Cells * Mesh.Levels];

    /// <summary>The place of level k of a column in an ocean field.</summary>
    public static int At(int cell, int k) => cell + (k - 1) * Mesh.Cells;

    public static double Density(double t, double s)
    {
        double haline = 0.7968 * (s - ReferenceSalinity);
        return haline - 0.0559 * t - 0.0063 * t * t + 3.7315e-5 * t * t * t;
    }

    /// <summary>The flux through a face: centered where diffusion dominates, and upwind where advection does.</summary>
    public static double Blended(
        double before,
        double after,
        double velocity,
        double diffusivity,
        double distance,
        double pecletLength
    )
    {
        double peclet = velocity * pecletLength / diffusivity;
        double upwind = peclet / (2 + Math.Abs(peclet));
        double advection = velocity * ((1 + upwind) * before + (1 - upwind) * after) / 2;
        double diffusion = diffusivity * (after - before) / distance;
        return advection - diffusion;
    }
}

/// <summary>The east or the north faces.</summary>
internal sealed class NaiveFaces(Face face)
{
    public readonly double[] Velocity = NaiveFields.Ocean();

    /// <summary>By the cell to the west or south. Those on the north pole are closed.</summary>
    public readonly NaiveFace[] All = Array.ConvertAll(Mesh.All, cell =>
        face.Exists(cell.J) ? NaiveFace.At(face, cell.I, cell.J) : NaiveFace.Closed
    );

    public Face Kind => face;
}

/// <summary>
/// One face between two cells. <paramref name="Left"/> and <paramref name="Right"/> are the faces before and after it
/// along its own line.
/// </summary>
internal sealed record NaiveFace(
    int Before,
    int After,
    int Open,
    double Distance,
    double Length,
    double Depth,
    double Drag,
    double Coriolis,
    double StressAcross,
    double StressAlong,
    int Left,
    int Right
)
{
    public static readonly NaiveFace Closed = new(0, 0, 0, 1, 0, 0, 0, 0, 0, 0, -1, -1);

    public static NaiveFace At(Face face, int i, int j)
    {
        int Beside(int side) =>
            face.Exists(j + side * face.Di) ? Mesh.Cell(i + side * face.Dj, j + side * face.Di) : -1;

        int openLevels = face.OpenLevels(i, j);
        int after = Mesh.Cell(i + face.Di, j + face.Dj);
        int left = Beside(-1);
        int right = Beside(1);
        return new(
            Mesh.Cell(i, j),
            after,
            openLevels,
            face.Distance(j),
            face.Length(j),
            Mesh.Depth(openLevels),
            face.Drag(i, j),
            face.Coriolis(j),
            face.StressAcross(i, j),
            face.StressAlong(i, j),
            left,
            right
        );
    }
}
