using System.Runtime.InteropServices;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;

namespace CouplingEngine.Plugins.Goldstein;

[Module(
    "climate.goldstein",
    "A three-dimensional ocean with sea ice under an energy and moisture balance atmosphere (Edwards and Marsh 2005).",
    Preset = "drouet"
)]
internal sealed class GoldsteinClimate : PlainModule
{
    private const byte SnapshotVersion = 1;
    private static readonly Lazy<Grid> Globe = new(() => Geography.Present.ToGrid());

    private readonly Setting<int> _baselineYear = new(
        "baseline_year",
        ObservedCo2.PolicyStart,
        "The year from which warming is measured, in the run under observed CO2; 1795 is pre-industrial."
    );
    private readonly Setting<int> _spinUpYears = new(
        "spin_up_years",
        ClimateParameters.Default.SpinUpYears,
        "The years at 278 ppm that lead from a uniform ocean to the climate of 1795."
    )
    {
        Min = 0,
        Max = 50_000,
    };
    private readonly Series _exogenous = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        "The forcing of everything but CO2, where no input gives it."
    )
    {
        Default = 0,
    };

    private readonly Input _concentration = new(
        SharedQuantities.Concentration,
        "ppm",
        QuantityKind.Stock,
        "CO2 in the atmosphere."
    );
    private readonly Input _otherForcing = new(
        SharedQuantities.OtherForcing,
        "W/m2",
        QuantityKind.Stock,
        "Radiative forcing by everything but CO2, where an input gives it."
    )
    {
        Default = 0,
    };
    private readonly Input _addedForcing = new(
        SharedQuantities.AddedForcing,
        "W/m2",
        QuantityKind.Stock,
        "Forcing from another module, on top of that of CO2 and other_forcing."
    )
    {
        Default = 0,
    };

    private readonly Output _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Mean warming of the air since the baseline year."
    );
    private readonly Output _warming = new(
        SharedQuantities.Warming,
        "K",
        QuantityKind.Field,
        "Warming of the air since the baseline year."
    );
    private readonly Output _rainfall = new(SharedQuantities.Rainfall, "m/yr", QuantityKind.Field, "Precipitation.");
    private readonly Output _seaIce = new("sea_ice", "1", QuantityKind.Field, "Share of the cell that sea ice covers.");
    private readonly Output _overturning = new(
        "atlantic_overturning",
        "Sv",
        QuantityKind.Stock,
        "Maximum of the Atlantic overturning streamfunction below 500 m."
    );
    private readonly Output _drakeTransport = new(
        "drake_transport",
        "Sv",
        QuantityKind.Stock,
        "Eastward flow through Drake Passage."
    );
    private readonly Output _seaIceArea = new(
        "sea_ice_area",
        "million km2",
        QuantityKind.Stock,
        "Area that sea ice covers."
    );

    private readonly (TunableParameter Tunable, Parameter Parameter)[] _parameters = Array.ConvertAll(
        TunableParameter.All,
        tunable =>
            (
                tunable,
                new Parameter(tunable.Key, tunable.Unit, tunable.Description)
                {
                    Default = tunable.Default,
                    Min = tunable.Min,
                    Max = tunable.Max,
                }
            )
    );

    /// <summary>The air temperature of the baseline year.</summary>
    private readonly double[] _baseline = new double[Mesh.Cells];
    private Simulation? _simulation;

    protected override IEnumerable<Declaration> ExtraDeclarations => _parameters.Select(pair => pair.Parameter);

    protected override int? DefaultStep => 1;

    public override void Advance(PlainStep step)
    {
        Simulation simulation = SimulationFor(step);
        if (step.IsFirst)
        {
            Historical(step, simulation.Parameters, _baselineYear.Value)[SurfaceField.AirTemperature].CopyTo(_baseline);
            simulation.Load(Historical(step, simulation.Parameters, step.Year));
        }
        else
        {
            Drivers start = DriversIn(step, step.Period - 1),
                end = DriversIn(step, step.Period);
            for (int done = 0; done < step.Years; done++)
            {
                step.Cancellation.ThrowIfCancellationRequested();
                simulation.RunYear(
                    step.Year - step.Years + done,
                    Drivers.Between(start, end, (double)done / step.Years),
                    Drivers.Between(start, end, (done + 1.0) / step.Years)
                );
            }
        }

        Publish(step, simulation.State);
    }

    public override byte[] Save() =>
        _simulation is null
            ? []
            :
            [
                SnapshotVersion,
                .. MemoryMarshal.AsBytes(_baseline.AsSpan()),
                .. MemoryMarshal.AsBytes(_simulation.State.Values.AsSpan()),
            ];

    public override void Restore(PlainStep step, ReadOnlySpan<byte> state)
    {
        var restored = new ClimateState();
        Span<byte> baseline = MemoryMarshal.AsBytes(_baseline.AsSpan()),
            values = MemoryMarshal.AsBytes(restored.Values.AsSpan());
        if (state.Length != 1 + baseline.Length + values.Length || state[0] != SnapshotVersion)
        {
            throw new InvalidDataException(
                "The snapshot is damaged or was saved by another version of climate.goldstein. Run again from the start."
            );
        }

        state.Slice(1, baseline.Length).CopyTo(baseline);
        state[^values.Length..].CopyTo(values);
        SimulationFor(step).Load(restored);
    }

    protected override void Configure(Clock clock)
    {
        string limit = $"the built-in record of CO2 ends in {ObservedCo2.LastYear}";
        if (clock.Start > ObservedCo2.LastYear)
        {
            throw new SettingException(
                "start",
                $"The climate cannot start in {clock.Start}: {limit}. Start it in that year or before, and give 'concentration' from then on."
            );
        }

        if (_baselineYear.Value > ObservedCo2.LastYear)
        {
            throw new SettingException(
                _baselineYear.Name,
                $"Warming cannot be measured from {_baselineYear.Value}: {limit}. Choose that year or an earlier one."
            );
        }

        _temperature.BaselineYear = _baselineYear.Value;
        _warming.BaselineYear = _baselineYear.Value;
    }

    /// <summary>Keeps the model from run to run while the parameters stay the same.</summary>
    private Simulation SimulationFor(PlainStep step)
    {
        var parameters = new ClimateParameters { SpinUpYears = _spinUpYears.Value };
        foreach (var (tunable, parameter) in _parameters)
        {
            parameters = tunable.With(parameters, step[parameter]);
        }

        return _simulation = _simulation?.Parameters == parameters ? _simulation : new Simulation(parameters);
    }

    private static ClimateState Historical(PlainStep step, ClimateParameters parameters, int year) =>
        StateLibrary.Shared.At(parameters, year, step.Progress, step.Cancellation);

    private Drivers DriversIn(PlainStep step, int period) =>
        step.At(_concentration, period) is > 0 and var co2
            ? new Drivers(co2, OtherForcing(step, period) + step.At(_addedForcing, period))
            : throw new ArithmeticException(
                $"'concentration' is {step.At(_concentration, period)} ppm in {step.Clock.Year(period)}, but must be above zero."
            );

    private double OtherForcing(PlainStep step, int period) =>
        _otherForcing.IsConnected ? step.At(_otherForcing, period) : _exogenous[step.Clock.Year(period)];

    private void Publish(PlainStep step, ClimateState state)
    {
        Span<double> warming = stackalloc double[Mesh.Cells],
            rainfall = stackalloc double[Mesh.Cells];
        for (int cell = 0; cell < Mesh.Cells; cell++)
        {
            warming[cell] = state[SurfaceField.AirTemperature][cell] - _baseline[cell];
            rainfall[cell] = state[SurfaceField.Rain][cell] * Constants.Year;
        }

        var map = new Field(Globe.Value, warming);
        step.Write(_warming, map);
        step.Write(_rainfall, new Field(Globe.Value, rainfall));
        step.Write(_seaIce, new Field(Globe.Value, state[SurfaceField.IceFraction]));
        step[_temperature] = map.Mean();
        step[_overturning] = state.AtlanticOverturning() / Constants.Sverdrup;
        step[_drakeTransport] = state.DrakeTransport / Constants.Sverdrup;
        step[_seaIceArea] = state.IceArea() / 1e12;
    }
}
