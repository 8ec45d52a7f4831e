namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>A well-mixed surface layer, stepped explicitly.</summary>
internal abstract class BoxClimate : GenericModule
{
    private readonly Forcing _forcing = new();
    private readonly Parameter _sensitivity = new("sensitivity", "K", "Equilibrium warming for doubled CO2.") { Min = 0.1, Max = 30 };
    private readonly Parameter _feedback = new("feedback", "W/m2/K", "Radiative damping; by default doubling_forcing over sensitivity.") { Optional = true, Min = 0.01, Max = 20 };

    protected Parameter Inertia { get; } = new("inertia", "K m2/W/step", "The warming of the surface in one step per unit of net heating.") { Min = 0, Max = 2 };

    protected Parameter InitialSurface { get; } = new("initial_temperature", "K", "Surface warming at the start.") { Min = -10, Max = 20 };

    protected Output Surface { get; } = new("temperature", "degC", QuantityKind.Stock, "Surface warming above the pre-industrial level.");

    protected override void Configure(Clock clock)
    {
        _forcing.Configure();
        _sensitivity.InUse = !_feedback.IsSet;
    }

    /// <summary>Forcing less the radiation that warming sends to space, in W/m².</summary>
    protected T Imbalance<T>(Step<T> step) where T : struct, IReal<T>
    {
        T feedback = _feedback.IsSet ? step[_feedback] : step[_forcing.Doubling] / step[_sensitivity];
        return _forcing.OverStep(step) - feedback * step.Previous(Surface);
    }
}
