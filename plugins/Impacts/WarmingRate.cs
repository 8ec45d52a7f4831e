namespace CouplingEngine.Plugins.Impacts;

/// <summary>The rate of warming over a trailing window, on which a study can set a limit.</summary>
[Module("impact.warming_rate", "How fast the mean temperature has been rising.")]
internal sealed class WarmingRate : GenericModule
{
    private const double YearsPerDecade = 10;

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
    public void MeasureRate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        int periodsInFullWindow = (_window.Value + step.Years - 1) / step.Years;
        int periods = Math.Min(periodsInFullWindow, step.Period);
        if (periods == 0)
        {
            step[_rate] = 0;
            return;
        }

        T rise = step[_temperature] - step.At(_temperature, step.Period - periods);
        double decades = periods * step.Years / YearsPerDecade;
        step[_rate] = rise / decades;
    }
}
