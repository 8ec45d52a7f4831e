namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>The base of the climates that balance a forcing against the radiation of a warmer surface.</summary>
internal abstract class TemperatureResponse : GenericModule
{
    protected TemperatureResponse(string temperatureUnit)
    {
        Feedback = new Feedback(Forcing);
        Surface = new Output(
            SharedQuantities.Temperature,
            temperatureUnit,
            QuantityKind.Stock,
            "Surface warming above the pre-industrial level."
        );
    }

    protected Forcing Forcing { get; } = new();

    protected Feedback Feedback { get; }

    protected Parameter InitialSurface { get; } =
        new("initial_temperature", "K", "Surface warming at the start.") { Min = -10, Max = 20 };

    protected Output Surface { get; }

    protected override void Configure(Clock clock)
    {
        Forcing.Configure();
        Feedback.Configure();
    }
}
