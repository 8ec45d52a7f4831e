namespace CouplingEngine.Plugins.Fair;

/// <summary>Boxes whose lifetimes are all scaled by one factor, which follows uptake, burden and warming.</summary>
/// <remarks>
/// The gas cycle of Leach et al. (2021), with the mass Rᵢ, share aᵢ and lifetime τᵢ of each box, emissions E above the
/// baseline's, the airborne mass Gₐ = Σ Rᵢ, the mass Gᵤ that the sinks have taken up, and warming T:
/// <code>
/// dRᵢ/dt = aᵢ E − Rᵢ/(α τᵢ)
/// α      = g₀ exp(I/g₁)
/// I      = min(100, r₀ + rᵤ Gᵤ + rₐ Gₐ + r_T T)
/// </code>
/// I is the airborne share of a pulse, integrated over 100 years.
/// </remarks>
/// <param name="gas">The gas as it is written in the names of quantities.</param>
/// <param name="emissionsName">The name of the input that gives the emissions.</param>
/// <param name="massUnit">The unit of the boxes.</param>
/// <param name="concentrationUnit">The unit of the concentration.</param>
/// <param name="molarMass">In g/mol.</param>
internal abstract class GasCycle(
    string gas,
    string emissionsName,
    string massUnit,
    string concentrationUnit,
    double molarMass
) : GenericModule
{
    /// <summary>The years over which the response to a pulse is integrated.</summary>
    private const double Horizon = 100;

    /// <summary>In g/mol.</summary>
    private const double MolarMassOfAir = 28.97;

    /// <summary>In 10¹⁸ kg.</summary>
    private const double MassOfAtmosphere = 5.1352;

    // The places of the two numbers in _unscaledResponse.
    private const int IntegralIndex = 0;
    private const int SlopeIndex = 1;

    /// <summary>Turns Gt into ppm, and Mt into ppb.</summary>
    private readonly double _concentrationPerMass = MolarMassOfAir / (MassOfAtmosphere * molarMass);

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

    private readonly Parameter _responseToUptake = new(
        "response_to_uptake",
        $"yr/{massUnit}",
        "ru: its rise with what the sinks have taken up."
    )
    {
        Default = 0,
    };

    private readonly Parameter _responseToBurden = new(
        "response_to_burden",
        $"yr/{massUnit}",
        "ra: its rise with what is airborne."
    )
    {
        Default = 0,
    };

    private readonly Parameter _responseToWarming = new(
        "response_to_warming",
        "yr/K",
        "rT: its rise with warming. Without it the cycle needs no temperature."
    )
    {
        Optional = true,
    };

    private readonly Parameter _baseline = new("baseline", concentrationUnit, "The concentration with empty boxes.")
    {
        Min = 1,
    };

    private readonly Parameter _baselineEmissions = new(
        "baseline_emissions",
        $"{massUnit}/yr",
        "The emissions that sustain the baseline."
    )
    {
        Default = 0,
    };

    private readonly ParameterList _initialBoxes = new("initial_boxes", massUnit, "The mass in each box at the start.");

    private readonly Parameter _initialCumulative = new(
        "initial_cumulative",
        massUnit,
        "The mass emitted before the start."
    );

    private readonly Input _emissions = new(
        emissionsName,
        $"{massUnit}/yr",
        QuantityKind.Flow,
        "Emissions from all sources."
    );

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );

    private readonly StateList _boxes = new("boxes", massUnit, "The mass in each box.");
    private readonly State _cumulative = new("cumulative", massUnit, "The mass emitted so far.");

    private readonly StateList _unscaledResponse = new(
        "fit",
        "1",
        "The integral of the unscaled response, and its derivative by the logarithm of the scale."
    )
    {
        Length = 2,
        Constant = true,
    };

    private readonly Output _lifetimeScale = new(
        $"alpha_{gas}",
        "1",
        QuantityKind.Stock,
        "The factor on all lifetimes in the step that begins now."
    );

    private readonly Output _reportedBaseline = new(
        $"baseline_{gas}",
        concentrationUnit,
        QuantityKind.Scalar,
        "The concentration before industry."
    );

    protected Output Concentration { get; } =
        new($"concentration_{gas}", concentrationUnit, QuantityKind.Stock, "The concentration in the atmosphere.");

    protected override int? DefaultStep => 1;

    /// <summary>Derives g₀ and g₁ from the boxes.</summary>
    /// <remarks>
    /// The scale has to be 1 where I is the integral I₁ of the unscaled response, and to have the right slope there. So
    /// g₁ is that integral's derivative by ln α, and g₀ = exp(−I₁/g₁).
    /// </remarks>
    [Phase]
    public void Prepare<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsFirst)
        {
            return;
        }

        ReadOnlySpan<T> lifetimes = step[_lifetimes];
        ReadOnlySpan<T> shares = step[_shares];
        T integral = 0;
        T airborneAtHorizon = 0;
        for (int box = 0; box < shares.Length; box++)
        {
            T decayedShare = -T.ExpM1(-Horizon / lifetimes[box]);
            integral += shares[box] * lifetimes[box] * decayedShare;
            airborneAtHorizon += shares[box] * (1 - decayedShare);
        }

        Span<T> unscaled = step.Write(_unscaledResponse);
        unscaled[IntegralIndex] = integral;
        unscaled[SlopeIndex] = integral - Horizon * airborneAtHorizon;
        step[_reportedBaseline] = step[_baseline];
    }

    [Phase]
    public void ScaleLifetimes<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T airborne = Boxes.Sum(step[_boxes]);
        T uptake = step[_cumulative] - airborne;
        T response = step[_baseResponse] + step[_responseToUptake] * uptake + step[_responseToBurden] * airborne;
        if (_responseToWarming.IsSet)
        {
            response += step[_responseToWarming] * step[_temperature];
        }

        ReadOnlySpan<T> unscaled = step[_unscaledResponse];
        T addedResponse = T.Min(response, Horizon) - unscaled[IntegralIndex];
        step[_lifetimeScale] = T.Exp(addedResponse / unscaled[SlopeIndex]);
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
            step[_cumulative] = step[_initialCumulative];
        }
        else
        {
            ReadOnlySpan<T> shares = step[_shares];
            ReadOnlySpan<T> lifetimes = step[_lifetimes];
            ReadOnlySpan<T> before = step.Previous(_boxes);
            T emissions = step.Previous(_emissions);
            T excessEmissions = emissions - step[_baselineEmissions];
            T lifetimeScale = step.Previous(_lifetimeScale);
            for (int box = 0; box < boxes.Length; box++)
            {
                T lifetime = lifetimeScale * lifetimes[box];
                T equilibrium = shares[box] * lifetime * excessEmissions;
                boxes[box] = Boxes.Relax(before[box], equilibrium, lifetime, step.Years);
            }

            step[_cumulative] = step.Previous(_cumulative) + step.Years * emissions;
        }

        T airborne = Boxes.Sum<T>(boxes);
        step[Concentration] = step[_baseline] + _concentrationPerMass * airborne;
    }

    protected override void Configure(Clock clock)
    {
        _boxes.Length = _shares.Count;
        _temperature.InUse = _responseToWarming.IsSet;
        Boxes.RequireSameLength(_lifetimes, _shares, boxWord: "box");
        Boxes.RequireSameLength(_initialBoxes, _shares, boxWord: "box");
    }
}

/// <summary>The cycle of CO2, whose concentration is also the one that climates look for.</summary>
[Module(
    "fair.co2",
    "The carbon cycle of FaIR 2: four boxes with weakening sinks (Leach et al. 2021).",
    Preset = "default"
)]
internal sealed class CarbonDioxide : GasCycle
{
    public CarbonDioxide()
        : base("co2", SharedQuantities.TotalEmissions, "GtCO2", "ppm", molarMass: 44.009) =>
        Concentration.Alias = SharedQuantities.Concentration;
}

/// <summary>The cycle of CH4.</summary>
[Module(
    "fair.ch4",
    "Methane in FaIR 2, with a lifetime that follows its burden and warming (Leach et al. 2021).",
    Preset = "default"
)]
internal sealed class Methane() : GasCycle("ch4", "emissions_ch4", "MtCH4", "ppb", molarMass: 16.043);

/// <summary>The cycle of N2O.</summary>
[Module(
    "fair.n2o",
    "Nitrous oxide in FaIR 2, with a lifetime that follows its burden (Leach et al. 2021).",
    Preset = "default"
)]
internal sealed class NitrousOxide() : GasCycle("n2o", "emissions_n2o", "MtN2O", "ppb", molarMass: 44.013);
