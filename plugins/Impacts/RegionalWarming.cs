namespace CouplingEngine.Plugins.Impacts;

/// <summary>Each region's mean of a field of warming, and the global warming that usually goes with it.</summary>
/// <remarks>
/// Damage coefficients that were fitted to global warming contain a region's usual amplification, so its own warming
/// ΔT would count that twice. With the usual ratio π of regional to global warming, and the global warming T₀ at which
/// the field is zero, they apply to
/// <code>
/// equivalent temperature   T₀ + ΔT/π
/// </code>
/// T₀ is the global temperature less the field's mean. Under the usual pattern, the result is that temperature itself.
/// </remarks>
[Module(
    "impact.regional_warming",
    "Each region's mean warming over its area on a map, by default over the regions of RICE (Nordhaus 2010).",
    Preset = "rice2010"
)]
internal sealed class RegionalWarming : PlainModule
{
    private readonly RegionMap _map = new();
    private readonly WarmingPattern _pattern = new();

    private readonly Indexed<Parameter> _statedFactor = new(
        Dimension.Region,
        new Parameter(
            "warming_factor",
            "1",
            "A region's usual warming over the globe's; by default that in the usual pattern."
        )
        {
            Optional = true,
            Min = 0.1,
            Max = 10,
        }
    );

    private readonly Input _warming = new(SharedQuantities.Warming, "K", QuantityKind.Field, "Warming in each cell.")
    {
        Reach = Reach.Current,
    };

    private readonly Input _temperature = new(SharedQuantities.Temperature, "K", QuantityKind.Stock, "Global warming.")
    {
        Reach = Reach.Current,
    };

    private readonly Indexed<Output> _regionalWarming = new(
        Dimension.Region,
        new Output("regional_warming", "K", QuantityKind.Stock, "The field's mean over the region's area.")
    );

    private readonly Indexed<Output> _equivalentTemperature = new(
        Dimension.Region,
        new Output("equivalent_temperature", "K", QuantityKind.Stock, "The global warming that usually goes with that.")
    );

    private readonly Indexed<Output> _factor = new(
        Dimension.Region,
        new Output("warming_factor", "1", QuantityKind.Scalar, "A region's usual warming over the globe's.")
    );

    private double[] _usualFactors = [];

    // The shares are kept for as long as the grid stays the same.
    private Grid? _cachedGrid;
    private double[][] _cachedShares = [];

    public override void Advance(PlainStep step)
    {
        Field field = step.Field(_warming);
        if (field.Grid != _cachedGrid)
        {
            _cachedShares = _map.SharesOn(field.Grid);
            _cachedGrid = field.Grid;
        }

        double baseline = step[_temperature] - field.Mean();
        for (int region = 0; region < _factor.Count; region++)
        {
            double warming = MeanOf(field, _cachedShares[region]);
            double factor = _statedFactor[region].IsSet ? step[_statedFactor[region]] : _usualFactors[region];
            step[_regionalWarming[region]] = warming;
            step[_equivalentTemperature[region]] = baseline + warming / factor;
            if (step.IsLast)
            {
                step[_factor[region]] = factor;
            }
        }
    }

    protected override void Configure(Clock clock)
    {
        _map.Configure(_factor.Labels);

        Field pattern = _pattern.PerKelvin;
        _cachedShares = _map.SharesOn(pattern.Grid);
        _cachedGrid = pattern.Grid;
        _usualFactors = Array.ConvertAll(_cachedShares, shares => MeanOf(pattern, shares) / pattern.Mean());
    }

    private static double MeanOf(Field field, double[] shares)
    {
        double mean = 0;
        for (int cell = 0; cell < shares.Length; cell++)
        {
            mean += shares[cell] * field.Values[cell];
        }

        return mean;
    }
}
