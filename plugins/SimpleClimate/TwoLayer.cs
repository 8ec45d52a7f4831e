namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>
/// The climate of Schneider and Thompson (1981), in the form of Nordhaus (1992), section III.B, and of Marten (2011),
/// equations 8 and 9.
/// </summary>
/// <remarks>
/// With the warming T of the surface and D of the deep ocean, forcing F, the damping λ, the inertia α₁, the exchange α₃
/// and the deep uptake α₄:
/// <code>
/// T(t+1) = T + α₁ [F − λ T − α₃ (T − D)]
/// D(t+1) = D + α₄ (T − D)
/// </code>
/// Marten's equation 8 adds the exchange with the deep ocean, where physics subtracts it. The preset
/// <c>marten2011-printed</c> follows him by a negative α₃.
/// </remarks>
[Module(
    "climate.two_layer",
    "A surface layer above a deep ocean (Schneider and Thompson 1981), as in DICE up to 2016.",
    Preset = "2016r"
)]
internal sealed class TwoLayer : BoxClimate
{
    private readonly Parameter _exchange = new(
        "exchange",
        "W/m2/K",
        "The heat that passes to the deep ocean per degree of difference."
    )
    {
        Min = -5,
        Max = 50,
    };

    private readonly Parameter _deepUptake = new(
        "deep_uptake",
        "1/step",
        "The share of that difference by which the deep ocean warms in one step."
    )
    {
        Min = 0,
        Max = 1,
    };

    private readonly Parameter _initialDeep = new("initial_deep_temperature", "K", "Deep-ocean warming at the start.")
    {
        Min = -10,
        Max = 20,
    };

    private readonly Parameter _secondSurface = new(
        "second_temperature",
        "K",
        "Surface warming one step after the start, where that is given as in RICE-2010."
    )
    {
        Optional = true,
        Min = -10,
        Max = 20,
    };

    private readonly Output _deep = new(
        "temperature_deep",
        "degC",
        QuantityKind.Stock,
        "Deep-ocean warming above the pre-industrial level."
    );

    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Surface] = step[InitialSurface];
            step[_deep] = step[_initialDeep];
            return;
        }

        T surface = step.Previous(Surface);
        T deep = step.Previous(_deep);
        T difference = surface - deep;

        if (step.Period == 1 && _secondSurface.IsSet)
        {
            step[Surface] = step[_secondSurface];
        }
        else
        {
            T netRadiation = NetRadiation(step);
            T lossToDeepOcean = step[_exchange] * difference;
            step[Surface] = surface + step[Inertia] * (netRadiation - lossToDeepOcean);
        }

        step[_deep] = deep + step[_deepUptake] * difference;
    }
}
