namespace CouplingEngine.Plugins.Fair;

/// <summary>Boxes whose lifetimes are all scaled by one factor, which follows uptake, burden and warming (Leach et al. 2021).</summary>
/// <param name="gas">As it stands in the names of quantities.</param>
/// <param name="mass">The unit of the boxes.</param>
/// <param name="mixing">The unit of concentration.</param>
/// <param name="molarMass">In g/mol.</param>
internal abstract class GasCycle(string gas, string emissions, string mass, string mixing, double molarMass)
    : GenericModule
{
    /// <summary>The years over which the response to a pulse is integrated.</summary>
    private const double Horizon = 100;

    /// <summary>Air weighs 28.97 g/mol and the atmosphere 5.1352e18 kg; this turns Gt into ppm, and Mt into ppb.</summary>
    private readonly double _mixingPerMass = 28.97 / (5.1352 * molarMass);

    private readonly ParameterList _shares = new("shares", "1", "Each box's share of emissions.") { Min = 0, Max = 1 };
    private readonly ParameterList _lifetimes = new("lifetimes", "yr", "Each box's lifetime before scaling.")
    {
        Min = 0.01,
    };
    private readonly Parameter _baseResponse = new(
        "base_response",
        "yr",
        "r0: the 100-year integral of the response to a pulse before industry."
    )
    {
        Min = 0,
        Max = Horizon,
    };
    private readonly Parameter _byUptake = new(
        "response_to_uptake",
        $"yr/{mass}",
        "ru: its rise with what the sinks have taken up."
    )
    {
        Default = 0,
    };
    private readonly Parameter _byBurden = new(
        "response_to_burden",
        $"yr/{mass}",
        "ra: its rise with what is airborne."
    )
    {
        Default = 0,
    };
    private readonly Parameter _byWarming = new(
        "response_to_warming",
        "yr/K",
        "rT: its rise with warming. Without it the cycle needs no temperature."
    )
    {
        Optional = true,
    };
    private readonly Parameter _baseline = new("baseline", mixing, "The concentration with empty boxes.") { Min = 1 };
    private readonly Parameter _steadyEmissions = new(
        "baseline_emissions",
        $"{mass}/yr",
        "The emissions that sustain the baseline."
    )
    {
        Default = 0,
    };
    private readonly ParameterList _initialBoxes = new("initial_boxes", mass, "The mass in each box at the start.");
    private readonly Parameter _initialEmitted = new("initial_cumulative", mass, "The mass emitted before the start.");

    private readonly Input _emissions = new(emissions, $"{mass}/yr", QuantityKind.Flow, "Emissions from all sources.");
    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );
    private readonly StateList _boxes = new("boxes", mass, "The mass in each box.");
    private readonly State _emitted = new("cumulative", mass, "The mass emitted so far.");
    private readonly StateList _fit = new(
        "fit",
        "1",
        "The integral of the unscaled response, and its derivative by the logarithm of the scale."
    )
    {
        Length = 2,
        Constant = true,
    };
    private readonly Output _scale = new(
        $"alpha_{gas}",
        "1",
        QuantityKind.Stock,
        "The factor on all lifetimes in the step that begins now."
    );
    private readonly Output _reference = new(
        $"baseline_{gas}",
        mixing,
        QuantityKind.Scalar,
        "The concentration before industry."
    );

    protected Output Concentration { get; } =
        new($"concentration_{gas}", mixing, QuantityKind.Stock, "The concentration in the atmosphere.");

    protected override int? DefaultStep => 1;

    /// <summary>The scale is g0 exp(I/g1), which is 1 where I is the unscaled integral and has the right slope there.</summary>
    [Phase]
    public void Prepare<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsFirst)
        {
            return;
        }

        T integral = 0,
            remaining = 0;
        for (int box = 0; box < _shares.Count; box++)
        {
            T lost = -T.ExpM1(-Horizon / step[_lifetimes][box]);
            integral += step[_shares][box] * step[_lifetimes][box] * lost;
            remaining += step[_shares][box] * (1 - lost);
        }

        Span<T> fit = step.Write(_fit);
        (fit[0], fit[1]) = (integral, integral - Horizon * remaining);
        step[_reference] = step[_baseline];
    }

    [Phase]
    public void Scale<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T airborne = Sum(step[_boxes]);
        T response = step[_baseResponse] + step[_byUptake] * (step[_emitted] - airborne) + step[_byBurden] * airborne;
        if (_byWarming.IsSet)
        {
            response += step[_byWarming] * step[_temperature];
        }

        ReadOnlySpan<T> fit = step[_fit];
        step[_scale] = T.Exp((T.Min(response, Horizon) - fit[0]) / fit[1]);
    }

    /// <summary>The exact step for emissions that are constant over it.</summary>
    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Span<T> boxes = step.Write(_boxes);
        if (step.IsFirst)
        {
            step[_initialBoxes].CopyTo(boxes);
            step[_emitted] = step[_initialEmitted];
        }
        else
        {
            ReadOnlySpan<T> shares = step[_shares],
                lifetimes = step[_lifetimes],
                before = step.Previous(_boxes);
            T emitted = step.Previous(_emissions),
                excess = emitted - step[_steadyEmissions],
                scale = step.Previous(_scale);
            for (int box = 0; box < boxes.Length; box++)
            {
                T lifetime = scale * lifetimes[box],
                    steady = shares[box] * lifetime * excess;
                boxes[box] = before[box] - (steady - before[box]) * T.ExpM1(-step.Years / lifetime);
            }

            step[_emitted] = step.Previous(_emitted) + step.Years * emitted;
        }

        step[Concentration] = step[_baseline] + _mixingPerMass * Sum<T>(boxes);
    }

    protected override void Configure(Clock clock)
    {
        _boxes.Length = _shares.Count;
        _temperature.InUse = _byWarming.IsSet;
        foreach (
            ParameterList odd in new[] { _lifetimes, _initialBoxes }.Where(list =>
                list.IsSet && list.Count != _shares.Count
            )
        )
        {
            throw new SettingException(
                odd.Name,
                $"'{odd.Name}' has {odd.Count} values, but there are {_shares.Count} shares. Give one for each box."
            );
        }
    }

    private static T Sum<T>(ReadOnlySpan<T> boxes)
        where T : struct, IReal<T>
    {
        T sum = 0;
        foreach (T box in boxes)
        {
            sum += box;
        }

        return sum;
    }
}

[Module(
    "fair.co2",
    "The carbon cycle of FaIR 2: four boxes with weakening sinks (Leach et al. 2021).",
    Preset = "default"
)]
internal sealed class CarbonDioxide : GasCycle
{
    public CarbonDioxide()
        : base("co2", SharedQuantities.TotalEmissions, "GtCO2", "ppm", 44.009) =>
        Concentration.Alias = SharedQuantities.Concentration;
}

[Module(
    "fair.ch4",
    "Methane in FaIR 2, with a lifetime that follows its burden and warming (Leach et al. 2021).",
    Preset = "default"
)]
internal sealed class Methane() : GasCycle("ch4", "emissions_ch4", "MtCH4", "ppb", 16.043);

[Module(
    "fair.n2o",
    "Nitrous oxide in FaIR 2, with a lifetime that follows its burden (Leach et al. 2021).",
    Preset = "default"
)]
internal sealed class NitrousOxide() : GasCycle("n2o", "emissions_n2o", "MtN2O", "ppb", 44.013);
