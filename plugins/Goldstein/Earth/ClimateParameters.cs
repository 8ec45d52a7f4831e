namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>
/// What a config may change, with the values of Drouet et al. (2004), Table 1. <see cref="TunableParameter"/> gives
/// units and meanings.
/// </summary>
internal sealed record ClimateParameters
{
    public static readonly ClimateParameters Default = new();

    public double WaterDensity { get; init; } = 1000;
    public double IsoneutralDiffusivity { get; init; } = 2000;
    public double DiapycnalDiffusivity { get; init; } = 1e-5;
    public double DragTime { get; init; } = 2.5;
    public double WindStressScale { get; init; } = 2;
    public double AirDensity { get; init; } = 1.25;
    public double AirHeatCapacity { get; init; } = 1004;
    public double HeatDepth { get; init; } = 8400;
    public double MoistureDepth { get; init; } = 1800;
    public double HeatDiffusivity { get; init; } = 8e6;
    public double MoistureDiffusivity { get; init; } = 8e4;
    public double HeatAdvection { get; init; } = 0.1;
    public double MoistureAdvection { get; init; } = 0.25;
    public double RainHumidity { get; init; } = 0.85;
    public double AirAbsorption { get; init; } = 0.3;
    public double FreshwaterTransfer { get; init; } = 0.32;
    public double IceDiffusivity { get; init; } = 2000;
    public int SpinUpYears { get; init; } = 5600;

    /// <summary>
    /// Four Jacobi iterations are stable only while diffusivity × sub-step stays below about 9e11 m². Five sub-steps
    /// put the default at 5e11 m², and a higher diffusivity gets as many as keep it there. That of moisture counts
    /// double, since it does not fall off toward the poles, where cells are narrow.
    /// </summary>
    public int AtmosphereSubSteps
    {
        get
        {
            const int FewestSubSteps = 5;
            const double DiffusivityPerSubStep = 1.6e6;
            double diffusivity = Math.Max(HeatDiffusivity, 2 * MoistureDiffusivity);
            return Math.Max(FewestSubSteps, (int)Math.Ceiling(diffusivity / DiffusivityPerSubStep));
        }
    }
}
