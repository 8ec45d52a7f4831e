using System.Runtime.Intrinsics;
using CouplingEngine.Plugins.Goldstein.States;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>Ocean, atmosphere and sea ice, stepped together. An instance serves one thread at a time.</summary>
internal abstract class Climate
{
    /// <summary>Creates the model with the widest vectors that the processor has.</summary>
    public static Climate Create(ClimateParameters parameters)
    {
        var earth = new FixedFields(Geography.Present, parameters);
        return Vector512.IsHardwareAccelerated ? new Climate<WideLanes>(earth) : new Climate<PortableLanes>(earth);
    }

    public abstract void Load(ClimateState state);

    public abstract void CopyTo(ClimateState state);

    /// <summary>Advances by a hundredth of a year.</summary>
    /// <param name="forcing">Of CO2 and all other agents, in W/m².</param>
    public abstract void Step(double forcing);

    /// <summary>Advances by a year in which the drivers change linearly. Each step takes those at its middle.</summary>
    public void RunYear(Drivers start, Drivers end)
    {
        for (int step = 0; step < Constants.StepsPerYear; step++)
        {
            Step(Drivers.Between(start, end, (step + 0.5) / Constants.StepsPerYear).Forcing);
        }
    }
}

/// <inheritdoc/>
internal sealed class Climate<T> : Climate
    where T : unmanaged, ILanes<T>
{
    private readonly Arena<T> _arena = new();
    private readonly Fields<T> _fields;
    private readonly SurfaceExchange<T> _surface;
    private readonly Atmosphere<T> _heat;
    private readonly Atmosphere<T> _moisture;
    private readonly SeaIce<T> _ice;
    private readonly BaroclinicFlow<T> _east;
    private readonly BaroclinicFlow<T> _north;
    private readonly BarotropicFlow<T> _barotropic;
    private readonly Convection<T> _convection;
    private readonly OceanTracers<T> _tracers;

    // In the order of OceanField and SurfaceField.
    private readonly PaddedArray<T>[] _oceanState;
    private readonly PaddedArray<T>[] _surfaceState;

    public Climate(FixedFields earth)
    {
        var fields = new Fields<T>(_arena, earth);
        _fields = fields;
        _surface = new(_arena, earth, fields);
        _heat = Atmosphere<T>.ForHeat(_arena, earth);
        _moisture = Atmosphere<T>.ForMoisture(_arena, earth);
        _ice = new(_arena, earth.Parameters, fields);
        _east = new(_arena, earth.Parameters, fields.East, fields);
        _north = new(_arena, earth.Parameters, fields.North, fields);
        _barotropic = new(_arena, earth);
        _convection = new(_arena, fields);
        _tracers = new(_arena, earth.Parameters, fields, _convection);
        _oceanState = [fields.Temperature, fields.Salinity, fields.East.Velocity, fields.North.Velocity];
        _surfaceState =
        [
            fields.AirTemperature,
            fields.Humidity,
            fields.IceThickness,
            fields.IceFraction,
            fields.IceTemperature,
            fields.Rain,
        ];
    }

    public override void Step(double forcing)
    {
        _surface.Step(forcing);
        _heat.Step(_fields.AirTemperature, _fields.AirWarming);
        _moisture.Step(_fields.Humidity, _fields.AirMoistening);
        _ice.Step();

        _east.Shear();
        _north.Shear();
        _barotropic.Solve(_east.Work, _north.Work);
        _east.SetDepthMean(_barotropic.Streamfunction);
        _north.SetDepthMean(_barotropic.Streamfunction);

        _tracers.Step();

        // The fields point into the arena, which the collector cannot see.
        GC.KeepAlive(_arena);
    }

    public override void Load(ClimateState state)
    {
        CopyFields(state, load: true);
        _barotropic.DrakeTransport = state.DrakeTransport;
        _fields.East.Velocity.Wrap(Layout.Slab, Layout.Slab * (Mesh.Rows + 1));
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            _convection.Refresh(j);
            for (int k = 1; k <= Mesh.Levels; k++)
            {
                _fields.East.Velocity.One(Layout.At(Mesh.Columns + 1, j, k)) = 0;
            }
        }

        GC.KeepAlive(_arena);
    }

    public override void CopyTo(ClimateState state)
    {
        CopyFields(state, load: false);
        state.DrakeTransport = _barotropic.DrakeTransport;
        GC.KeepAlive(_arena);
    }

    /// <param name="load">Whether to copy from the state into the model, and not the other way.</param>
    private void CopyFields(ClimateState state, bool load)
    {
        void CopyRow(Span<double> stored, Span<double> padded)
        {
            Span<double> source = load ? stored : padded;
            Span<double> destination = load ? padded : stored;
            source[..Mesh.Columns].CopyTo(destination);
        }

        for (int j = 1; j <= Mesh.Rows; j++)
        {
            for (int field = 0; field < _surfaceState.Length; field++)
            {
                CopyRow(state[(SurfaceField)field][Mesh.Cell(1, j)..], _surfaceState[field].Columns(Layout.At(1, j)));
            }

            for (int field = 0; field < _oceanState.Length; field++)
            {
                for (int k = 1; k <= Mesh.Levels; k++)
                {
                    CopyRow(
                        state[(OceanField)field][Mesh.Cell(1, j, k)..],
                        _oceanState[field].Columns(Layout.At(1, j, k))
                    );
                }
            }
        }
    }
}
