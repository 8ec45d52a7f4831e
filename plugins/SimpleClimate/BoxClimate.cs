namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>A well-mixed surface layer, stepped explicitly.</summary>
internal abstract class BoxClimate() : TemperatureResponse("degC")
{
    protected Parameter Inertia { get; } =
        new("inertia", "K m2/W/step", "The warming of the surface in one step per unit of net heating.")
        {
            Min = 0,
            Max = 2,
        };

    /// <summary>Forcing less the radiation that warming sends to space, in W/m².</summary>
    protected T Imbalance<T>(Step<T> step)
        where T : struct, IReal<T> => Forcing.OverStep(step) - step[Feedback.Damping] * step.Previous(Surface);
}
