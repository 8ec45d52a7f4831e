namespace CouplingEngine.Plugins.SimpleClimate;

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
            (step[Surface], step[_deep]) = (step[InitialSurface], step[_initialDeep]);
            return;
        }

        T surface = step.Previous(Surface),
            deep = step.Previous(_deep),
            difference = surface - deep;
        step[Surface] = surface + step[Inertia] * (Imbalance(step) - step[_exchange] * difference);
        step[_deep] = deep + step[_deepUptake] * difference;
    }
}
