namespace CouplingEngine.Plugins.Rice;

/// <summary>Which warming a region's damage follows.</summary>
internal enum WarmingSource
{
    /// <summary>The global mean, as in RICE.</summary>
    Global,

    /// <summary>The region's own, expressed as the global warming that usually goes with it.</summary>
    Own,
}

/// <summary>The regional damages of RICE-2010 (Nordhaus 2010), by the equations of his workbook.</summary>
/// <remarks>
/// With warming T, and the previous period's sea level S and gross output G:
/// <code>
/// damage index   D = a₁ T + a₂ T² + 2 (b₁ S + b₂ S²)(G/G₀)^0.25
/// loss share     d = D/(1 + D¹⁰)
/// </code>
/// The coefficients a₁ and a₂ refer to global warming, and so contain the region's usual amplification already.
/// </remarks>
[Module(
    "rice.damage",
    "Each region's loss of output from warming and sea level, as in RICE-2010 (Nordhaus 2010).",
    Preset = "2010"
)]
internal sealed class RegionalDamage : GenericModule
{
    private readonly Setting<WarmingSource> _source = new(
        "warming",
        WarmingSource.Global,
        "Which warming a region's damage follows."
    );

    private readonly Setting<bool> _hasCoasts = new("coasts", true, "Whether the rise of the sea does damage.");

    private readonly Setting<bool> _dividesAtFirst = new(
        "divides_at_first",
        false,
        "Whether the first period's loss share is D/(1 + D), as in the published workbook."
    );

    private readonly Indexed<Parameter> _linear = Coefficient("damage_linear", "1/K", "The coefficient of warming.", 0);

    private readonly Indexed<Parameter> _quadratic = Coefficient(
        "damage_quadratic",
        "1/K2",
        "The coefficient of its square.",
        byDefault: null
    );

    private readonly Indexed<Parameter> _coastLinear = Coefficient(
        "coast_linear",
        "1/m",
        "The coefficient of sea level.",
        byDefault: 0
    );

    private readonly Indexed<Parameter> _coastQuadratic = Coefficient(
        "coast_quadratic",
        "1/m2",
        "The coefficient of its square.",
        byDefault: 0
    );

    private readonly Parameter _coastMultiplier = new("coast_multiplier", "1", "A factor on the damage to coasts.")
    {
        Min = 0,
    };

    private readonly Parameter _coastElasticity = new(
        "coast_elasticity",
        "1",
        "The elasticity of its share of output to output."
    )
    {
        Min = -1,
        Max = 1,
    };

    private readonly Parameter _saturation = new(
        "damage_saturation",
        "1",
        "The power of the damage index in the divisor that keeps the loss below all output."
    )
    {
        Min = 2,
        Max = 100,
    };

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );

    private readonly Indexed<Input> _ownTemperature = ByRegion.Of(
        new Input(
            "equivalent_temperature",
            "K",
            QuantityKind.Stock,
            "The global warming that usually goes with the region's own."
        )
    );

    private readonly Input _seaLevel = new("sea_level", "m", QuantityKind.Stock, "The rise of the sea.");

    private readonly Indexed<Input> _grossOutput = ByRegion.AddingUp(
        new Input("output_gross", Units.MoneyFlow, QuantityKind.Flow, "Output before damage and abatement.")
    );

    private readonly Indexed<Output> _index = ByRegion.Of(
        new Output("damage_index", "1", QuantityKind.Stock, "The loss share before it saturates.")
    );

    private readonly Indexed<Output> _lossShare = ByRegion.Of(
        new Output(SharedQuantities.LossShare, "1", QuantityKind.Stock, "The share of gross output that is lost.")
    );

    private readonly Warning _pastPeak = new(
        "past_peak",
        "'damage_index' is so high that the loss share falls as warming rises, which rewards emissions. "
            + "Lower the damage coefficients or the warming, or end the run earlier."
    );

    /// <summary>No equation reads it: it fills in <c>{price_year}</c> in the units.</summary>
    public Setting<int> PriceYear { get; } = new("price_year", "The year of the dollars.") { Min = 1000, Max = 9999 };

    [Phase]
    public void ComputeLosses<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        bool followsOwnWarming = _source.Value == WarmingSource.Own;
        bool countsCoasts = _hasCoasts.Value && !step.IsFirst;
        bool divides = _dividesAtFirst.Value && step.IsFirst;

        T highestIndex = 0;
        for (int region = 0; region < _index.Count; region++)
        {
            T warming = followsOwnWarming ? step[_ownTemperature[region]] : step[_temperature];
            T index = warming * (step[_linear[region]] + step[_quadratic[region]] * warming);
            if (countsCoasts)
            {
                index += CoastalDamage(step, region);
            }

            // A region may gain, and a power that is not whole has no value below zero.
            T excessDivisor = divides ? index : T.Pow(T.Abs(index), step[_saturation]);
            step[_index[region]] = index;
            step[_lossShare[region]] = index / (1 + excessDivisor);
            highestIndex = T.Max(highestIndex, index);
        }

        // D/(1 + D^p) is highest where D^p = 1/(p − 1).
        T indexAtPeak = T.Pow(step[_saturation] - 1, -1 / step[_saturation]);
        step.Warn(_pastPeak, highestIndex - indexAtPeak);
    }

    protected override void Configure(Clock clock)
    {
        _ownTemperature.InUse = _source.Value == WarmingSource.Own;
        _temperature.InUse = !_ownTemperature.InUse;

        bool hasCoasts = _hasCoasts.Value;
        _seaLevel.InUse = hasCoasts;
        _grossOutput.InUse = hasCoasts;
        _coastLinear.InUse = hasCoasts;
        _coastQuadratic.InUse = hasCoasts;
        _coastMultiplier.InUse = hasCoasts;
        _coastElasticity.InUse = hasCoasts;
    }

    private static Indexed<Parameter> Coefficient(string name, string unit, string description, double? byDefault) =>
        ByRegion.Of(
            new Parameter(name, unit, description)
            {
                Default = byDefault,
                Min = -1,
                Max = 1,
            }
        );

    private T CoastalDamage<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        T seaLevel = step.Previous(_seaLevel);
        T linear = step[_coastMultiplier] * step[_coastLinear[region]];
        T quadratic = step[_coastMultiplier] * step[_coastQuadratic[region]];
        T outputGrowth = step.Previous(_grossOutput[region]) / step.At(_grossOutput[region], 0);
        return seaLevel * (linear + quadratic * seaLevel) * T.Pow(outputGrowth, step[_coastElasticity]);
    }
}
