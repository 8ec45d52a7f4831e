namespace CouplingEngine.Plugins.Impacts;

/// <summary>
/// The area over the threshold as an intercept plus, for each of some years, a slope times that year's carbon. Drouet
/// et al. (2004) take the starting point of their Table 6 from it.
/// </summary>
[Module(
    "impact.linear",
    "The warmed area as a linear function of carbon in some years: "
        + "the stand-in for a 3-D climate of Drouet et al. (2004).",
    Preset = "drouet"
)]
internal sealed class LinearImpact : GenericModule
{
    private readonly Setting<int[]> _years = new("years", "The years whose carbon counts.");
    private readonly ParameterList _slopes = new("slopes", "1/GtC", "The area per carbon in each of those years.");
    private readonly Parameter _intercept = new("intercept", "1", "The constant term.");

    private readonly Input _carbon = new(
        SharedQuantities.Concentration,
        "GtC",
        QuantityKind.Stock,
        "Carbon in the atmosphere."
    );

    private readonly Output _area = new(
        SharedQuantities.AreaOverThreshold,
        "1",
        QuantityKind.Scalar,
        "The share of the globe that warms beyond the threshold."
    );

    [Phase]
    public void EstimateArea<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsLast)
        {
            return;
        }

        T area = step[_intercept];
        for (int term = 0; term < _slopes.Count; term++)
        {
            int period = step.Clock.PeriodOf(_years.Value[term])!.Value;
            area += step[_slopes][term] * step.At(_carbon, period);
        }

        step[_area] = area;
    }

    protected override void Configure(Clock clock)
    {
        if (_years.Value.Length != _slopes.Count)
        {
            throw new SettingException(
                _slopes.Name,
                $"there are {_slopes.Count} slopes for {_years.Value.Length} years. Give one for each."
            );
        }

        foreach (int year in _years.Value)
        {
            if (clock.PeriodOf(year) is null)
            {
                throw new SettingException(
                    _years.Name,
                    $"no period begins in {year}. The module runs from {clock}; choose from those years."
                );
            }
        }
    }
}
