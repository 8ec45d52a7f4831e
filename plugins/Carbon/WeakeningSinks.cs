namespace CouplingEngine.Plugins.Carbon;

/// <summary>
/// The carbon cycle of Barrage and Nordhaus (2024): pools whose lifetimes τᵢ are all multiplied by one scale α.
/// </summary>
/// <remarks>
/// The scale depends on the same period's carbon and warming, which depend on the scale. The engine iterates that
/// loop with whichever climate is present.
/// </remarks>
[Module(
    "carbon.weakening_sinks",
    "The four reservoirs of DICE-2023, whose lifetimes grow with uptake and warming (Barrage and Nordhaus 2024).",
    Preset = "2023"
)]
internal sealed class WeakeningSinks : CarbonCycle
{
    /// <summary>The years over which the response to a pulse is integrated.</summary>
    private const double Horizon = 100;

    private const double LowestScale = 0.1;
    private const double HighestScale = 100;

    private const int MaxNewtonIterations = 50;

    /// <summary>The most by which one Newton step may change the logarithm of the scale.</summary>
    private const double MaxNewtonStep = 2;

    /// <summary>The relative change of the scale at which Newton's method stops.</summary>
    private const double ScaleTolerance = 1e-9;

    private readonly Pools _pools = new();

    private readonly Parameter _baseResponse = new(
        "base_response",
        "yr",
        "The 100-year integral of the response to a pulse before industry."
    )
    {
        Min = 1,
        Max = 99,
    };

    private readonly Parameter _responseToUptake = new(
        "response_to_uptake",
        "yr/GtC",
        "Its rise with the carbon that the sinks have taken up."
    );

    private readonly Parameter _responseToWarming = new("response_to_warming", "yr/K", "Its rise with warming.");

    private readonly Parameter _initialCumulative = new(
        "initial_cumulative_carbon",
        "GtC",
        "The carbon emitted before the start."
    )
    {
        Min = 0,
    };

    private readonly Parameter _inflowFactor = new(
        "inflow_factor",
        "1",
        "The share of emissions that enters the pools; DICE-2023 divides CO2 by 3.667 there and by 3.666 elsewhere."
    )
    {
        Default = 1,
        Min = 0,
        Max = 2,
    };

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );

    private readonly State _cumulative = new("cumulative_carbon", "GtC", "The carbon emitted so far.");

    private readonly Output _lifetimeScale = new(
        "lifetime_scale",
        "1",
        QuantityKind.Stock,
        "The factor on all lifetimes."
    );

    [Phase]
    public void AccumulateEmissions<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_cumulative] = step[_initialCumulative];
            return;
        }

        step[_cumulative] = step.Previous(_cumulative) + step.Years * step.Previous(Emissions);
    }

    [Phase]
    public void AdvancePools<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Atmosphere] = _pools.Start(step);
            return;
        }

        // The pools take the emissions of the period that begins now, as in DICE-2023 itself.
        T inflow = step[_inflowFactor] * step[Emissions];
        step[Atmosphere] = _pools.Advance(step, inflow, step[_lifetimeScale]);
    }

    /// <summary>
    /// Finds the scale α at which the integrated response to a pulse is what uptake and warming call for.
    /// </summary>
    /// <remarks>
    /// Σ aᵢ α τᵢ [1 − exp(−100/(α τᵢ))] = r₀ + rᵤ U + r_T T, with the pools' shares aᵢ, the carbon U that the sinks
    /// have taken up, and warming T.
    /// </remarks>
    [Phase]
    public void ScaleLifetimes<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T uptake = step[_cumulative] - _pools.AboveBaseline(step, step[Atmosphere]);
        T responseWithoutWarming = step[_baseResponse] + step[_responseToUptake] * uptake;
        T targetResponse = responseWithoutWarming + step[_responseToWarming] * step[_temperature];

        T guess = step.IsFirst ? 1 : step.Previous(_lifetimeScale);
        step[_lifetimeScale] = SolveForScale(step[_pools.Shares], step[_pools.Lifetimes], targetResponse, guess);
    }

    protected override void Configure(Clock clock) => _pools.Configure();

    /// <summary>Newton's method in the logarithm of the scale.</summary>
    private static T SolveForScale<T>(ReadOnlySpan<T> shares, ReadOnlySpan<T> lifetimes, T targetResponse, T guess)
        where T : struct, IReal<T>
    {
        T scale = guess;
        for (int iteration = 0; iteration < MaxNewtonIterations; iteration++)
        {
            PulseResponse<T> response = IntegrateResponse(shares, lifetimes, scale);
            T newtonStep = (targetResponse - response.Integral) / response.Slope;
            T limitedStep = Clamp(newtonStep, -MaxNewtonStep, MaxNewtonStep);
            T nextScale = Clamp(scale * T.Exp(limitedStep), LowestScale, HighestScale);

            bool isStillChanging = T.Magnitude(nextScale / scale - 1) > ScaleTolerance;
            scale = nextScale;
            if (!isStillChanging)
            {
                break;
            }
        }

        return scale;
    }

    private static PulseResponse<T> IntegrateResponse<T>(ReadOnlySpan<T> shares, ReadOnlySpan<T> lifetimes, T scale)
        where T : struct, IReal<T>
    {
        T integral = 0;
        T airborneAtHorizon = 0;
        for (int pool = 0; pool < shares.Length; pool++)
        {
            T lifetime = scale * lifetimes[pool];
            T decayedShare = -T.ExpM1(-Horizon / lifetime);
            integral += shares[pool] * lifetime * decayedShare;
            airborneAtHorizon += shares[pool] * (1 - decayedShare);
        }

        return new PulseResponse<T>(integral, Slope: integral - Horizon * airborneAtHorizon);
    }

    private static T Clamp<T>(T value, double lowest, double highest)
        where T : struct, IReal<T> => T.Min(T.Max(value, lowest), highest);

    /// <summary>The airborne share of a pulse, integrated up to the horizon.</summary>
    /// <param name="Integral">In years.</param>
    /// <param name="Slope">The derivative of the integral by the logarithm of the lifetime scale.</param>
    private readonly record struct PulseResponse<T>(T Integral, T Slope);
}
