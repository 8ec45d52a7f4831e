namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>
/// What the climates have in common whose surface is one well-mixed layer, advanced by explicit Euler steps.
/// </summary>
internal abstract class BoxClimate() : TemperatureResponse(temperatureUnit: "degC")
{
    protected Parameter Inertia { get; } =
        new("inertia", "K m2/W/step", "The warming of the surface in one step per unit of net heating.")
        {
            Min = 0,
            Max = 2,
        };

    /// <summary>Forcing less the radiation that warming sends to space, in W/m².</summary>
    protected T NetRadiation<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T forcing = Forcing.DuringStep(step);
        T lossToSpace = step[Feedback.Damping] * step.Previous(Surface);
        return forcing - lossToSpace;
    }
}
