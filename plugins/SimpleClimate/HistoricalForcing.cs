namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>
/// Past forcing is poorly known, so it is scaled to what this climate's damping needs to explain the observed heat
/// budget.
/// </summary>
/// <remarks>
/// The path up to the anchor year is Marten (2011), equation 22. He divides both later segments by 50 years; the preset
/// takes their own lengths, which makes the path continuous.
/// </remarks>
[Module(
    "forcing.historical",
    "A past forcing that fits observed warming for any sensitivity, continued by a scenario (Marten 2011).",
    Preset = "marten2011"
)]
internal sealed class HistoricalForcing : GenericModule
{
    private readonly Setting<int> _anchorYear = new(
        "anchor_year",
        "The year of the observations, after which the scenario takes over."
    );

    private readonly Parameter _observedWarming = new("observed_warming", "K", "Surface warming in the anchor year.");

    private readonly Parameter _observedUptake = new(
        "observed_uptake",
        "W/m2",
        "The ocean's uptake of heat in the anchor year."
    );

    private readonly Series _historicalShare = new(
        "history",
        "1",
        "Earlier forcing as a share of that in the anchor year."
    );

    private readonly Parameter _co2Efficiency = new(
        "co2_efficiency",
        "W/m2",
        "The forcing of raising CO2 by a factor e."
    )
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

    private readonly Input _addedForcing = new(
        SharedQuantities.AddedForcing,
        "W/m2",
        QuantityKind.Stock,
        "The forcing of everything but CO2, from the anchor year on."
    )
    {
        Default = 0,
    };

    private readonly Output _changeSinceAnchor = new(
        "forcing_change",
        "W/m2",
        QuantityKind.Stock,
        "The change of forcing since the anchor year."
    );

    private readonly Output _totalForcing = new(SharedQuantities.Forcing, "W/m2", QuantityKind.Stock, "Total forcing.");

    private int _anchorPeriod;

    protected override int? DefaultStep => 1;

    [Phase]
    public void ComputeChangeSinceAnchor<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.Period < _anchorPeriod)
        {
            return;
        }

        T concentrationRatio = step[_concentration] / step.At(_concentration, _anchorPeriod);
        T co2Change = step[_co2Efficiency] * T.Log(concentrationRatio);
        step[_changeSinceAnchor] = co2Change + step[_addedForcing] - step.At(_addedForcing, _anchorPeriod);
    }

    [Phase]
    public void ComputeForcing<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        // In the anchor year, the forcing balances the radiation to space and the ocean's uptake.
        T lossToSpace = step[_observedWarming] * step[_damping];
        T anchorForcing = lossToSpace + step[_observedUptake];

        if (step.Period <= _anchorPeriod)
        {
            step[_totalForcing] = step[_historicalShare] * anchorForcing;
        }
        else
        {
            step[_totalForcing] = anchorForcing + step[_changeSinceAnchor];
        }
    }

    protected override void Configure(Clock clock)
    {
        if (clock.PeriodOf(_anchorYear.Value) is not int anchorPeriod)
        {
            throw new SettingException(
                _anchorYear.Name,
                $"no period begins in the anchor year {_anchorYear.Value}: the module runs from {clock}. "
                    + "Change 'start', or the anchor year."
            );
        }

        _anchorPeriod = anchorPeriod;
    }
}
