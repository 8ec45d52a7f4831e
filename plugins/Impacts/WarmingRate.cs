namespace CouplingEngine.Plugins.Impacts;

[Module("impact.warming_rate", "How fast the mean temperature has been rising.")]
internal sealed class WarmingRate : GenericModule
{
    private readonly Setting<int> _window = new(
        "window",
        10,
        "The years over which the rate is averaged, rounded up to whole periods."
    )
    {
        Min = 1,
        Max = 1000,
    };

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Global mean warming."
    );
    private readonly Output _rate = new(
        "warming_rate",
        "K/decade",
        QuantityKind.Stock,
        "The mean rate over the window that ends in this year, or since the start; 0 in the first year."
    );

    [Phase]
    public void Measure<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        int periods = Math.Min((_window.Value + step.Years - 1) / step.Years, step.Period);
        step[_rate] =
            periods == 0
                ? 0
                : (step[_temperature] - step.At(_temperature, step.Period - periods)) / (periods * step.Years / 10.0);
    }
}
