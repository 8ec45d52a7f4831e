namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>Past forcing is poorly known, so it is scaled to what this climate's damping needs to explain the observed heat budget.</summary>
[Module(
    "forcing.historical",
    "A past forcing that fits observed warming for any sensitivity, continued by a scenario (Marten 2011).",
    Preset = "marten2011"
)]
internal sealed class HistoricalForcing : GenericModule
{
    private readonly Setting<int> _anchor = new(
        "anchor_year",
        "The year of the observations, after which the scenario takes over."
    );
    private readonly Parameter _warming = new("observed_warming", "K", "Surface warming in the anchor year.");
    private readonly Parameter _uptake = new(
        "observed_uptake",
        "W/m2",
        "The ocean's uptake of heat in the anchor year."
    );
    private readonly Series _history = new("history", "1", "Earlier forcing as a share of that in the anchor year.");
    private readonly Parameter _efficiency = new("co2_efficiency", "W/m2", "The forcing of raising CO2 by a factor e.")
    {
        Min = 0,
    };

    private readonly Input _damping = new(
        "radiative_damping",
        "W/m2/K",
        QuantityKind.Scalar,
        "The climate's radiation to space per degree of warming."
    );
    private readonly Input _concentration = new(
        SharedQuantities.Concentration,
        "ppm",
        QuantityKind.Stock,
        "CO2, from the anchor year on."
    );
    private readonly Input _added = new(
        SharedQuantities.AddedForcing,
        "W/m2",
        QuantityKind.Stock,
        "The forcing of everything but CO2, from the anchor year on."
    )
    {
        Default = 0,
    };
    private readonly Output _change = new(
        "forcing_change",
        "W/m2",
        QuantityKind.Stock,
        "The change of forcing since the anchor year."
    );
    private readonly Output _total = new(SharedQuantities.Forcing, "W/m2", QuantityKind.Stock, "Total forcing.");

    private int _anchorPeriod;

    protected override int? DefaultStep => 1;

    [Phase]
    public void Change<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.Period >= _anchorPeriod)
        {
            step[_change] =
                step[_efficiency] * T.Log(step[_concentration] / step.At(_concentration, _anchorPeriod))
                + step[_added]
                - step.At(_added, _anchorPeriod);
        }
    }

    [Phase]
    public void Radiate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T anchored = step[_warming] * step[_damping] + step[_uptake];
        step[_total] = step.Period <= _anchorPeriod ? step[_history] * anchored : anchored + step[_change];
    }

    protected override void Configure(Clock clock) =>
        _anchorPeriod = clock.PeriodOf(_anchor.Value)
            ?? throw new SettingException(
                _anchor.Name,
                $"no period begins in the anchor year {_anchor.Value}: the module runs from {clock}. Change 'start', or the anchor year."
            );
}
