namespace CouplingEngine.Plugins.Carbon;

/// <summary>
/// Lifetimes depend on the same period's carbon and warming, which depend on the lifetimes. The engine iterates that
/// loop with whichever climate is present.
/// </summary>
[Module(
    "carbon.weakening_sinks",
    "The four reservoirs of DICE-2023, whose lifetimes grow with uptake and warming (Barrage and Nordhaus 2024).",
    Preset = "2023"
)]
internal sealed class WeakeningSinks : CarbonCycle
{
    /// <summary>The years over which the response to a pulse is integrated.</summary>
    private const double Horizon = 100;

    private const double LowestScale = 0.1,
        HighestScale = 100;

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
    private readonly Parameter _byUptake = new(
        "response_to_uptake",
        "yr/GtC",
        "Its rise with the carbon that the sinks have taken up."
    );
    private readonly Parameter _byWarming = new("response_to_warming", "yr/K", "Its rise with warming.");
    private readonly Parameter _initialEmitted = new(
        "initial_cumulative_carbon",
        "GtC",
        "The carbon emitted before the start."
    )
    {
        Min = 0,
    };
    private readonly Parameter _inflow = new(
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
    private readonly State _emitted = new("cumulative_carbon", "GtC", "The carbon emitted so far.");
    private readonly Output _scale = new("lifetime_scale", "1", QuantityKind.Stock, "The factor on all lifetimes.");

    [Phase]
    public void Accumulate<T>(Step<T> step)
        where T : struct, IReal<T> =>
        step[_emitted] = step.IsFirst
            ? step[_initialEmitted]
            : step.Previous(_emitted) + step.Years * step.Previous(Emissions);

    // The pools take the emissions of the period that begins now, as the original does.
    [Phase]
    public void Absorb<T>(Step<T> step)
        where T : struct, IReal<T> =>
        step[Atmosphere] = step.IsFirst
            ? _pools.Start(step)
            : _pools.Advance(step, step[_inflow] * step[Emissions], step[_scale]);

    /// <summary>Finds the scale that gives the wanted integral, by Newton's method in its logarithm.</summary>
    [Phase]
    public void Weaken<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T uptake = step[_emitted] - _pools.Excess(step, step[Atmosphere]);
        T wanted = step[_baseResponse] + step[_byUptake] * uptake + step[_byWarming] * step[_temperature];
        T scale = step.IsFirst ? 1 : step.Previous(_scale),
            change = 1;
        for (int iteration = 0; iteration < 50 && (iteration == 0 || T.Magnitude(change) > 1e-9); iteration++)
        {
            var (integral, slope) = Response(step[_pools.Shares], step[_pools.Lifetimes], scale);
            T next = T.Min(
                T.Max(scale * T.Exp(T.Min(T.Max((wanted - integral) / slope, -2), 2)), LowestScale),
                HighestScale
            );
            (scale, change) = (next, next / scale - 1);
        }

        step[_scale] = scale;
    }

    protected override void Configure(Clock clock) => _pools.Configure();

    /// <summary>The integral of the response to a pulse, and its derivative by the logarithm of the scale.</summary>
    private static (T Integral, T Slope) Response<T>(ReadOnlySpan<T> shares, ReadOnlySpan<T> lifetimes, T scale)
        where T : struct, IReal<T>
    {
        T integral = 0,
            remaining = 0;
        for (int i = 0; i < shares.Length; i++)
        {
            T lifetime = scale * lifetimes[i],
                lost = -T.ExpM1(-Horizon / lifetime);
            integral += shares[i] * lifetime * lost;
            remaining += shares[i] * (1 - lost);
        }

        return (integral, integral - Horizon * remaining);
    }
}
