namespace CouplingEngine.Plugins.Rice;

/// <summary>The rise of the sea in RICE-2010 (Nordhaus 2010), by the equations of his workbook.</summary>
/// <remarks>
/// Each step uses the warming T at its end. With melt rates in mm/yr and a step of h years:
/// <code>
/// thermal expansion   ΔX = x (X* T − X)
/// glaciers            ΔH = h r T (1 − H/H*)
/// Greenland           ΔJ = h (j₀ + j T)(1 − J/J*)
/// Antarctica          ΔZ = h [e₀ + e₁ T + (e₂ − e₁) max(T − 3, 0)]
/// </code>
/// The workbook's Antarctic melt jumps at the threshold of 3 K. The line above is continuous, and the module rounds
/// its kink, because optima and equilibria would otherwise come to rest on it.
/// </remarks>
[Module(
    "rice.sea_level",
    "Sea level from thermal expansion, glaciers, Greenland and Antarctica, as in RICE-2010 (Nordhaus 2010).",
    Preset = "2010"
)]
internal sealed class SeaLevel : GenericModule
{
    private const double MetersPerMillimeter = 0.001;

    private readonly Parameter _initialExpansion = Height("expansion_initial", "Thermal expansion at the start.");

    private readonly Parameter _equilibriumExpansion = new("expansion_equilibrium", "m/K", "Expansion in equilibrium.")
    {
        Min = 0,
    };

    private readonly Parameter _expansionRate = new(
        "expansion_rate",
        "1/step",
        "The share of the gap to that equilibrium that closes."
    )
    {
        Min = 0,
        Max = 1,
    };

    private readonly Parameter _initialGlaciers = Height("glaciers_initial", "The rise from glaciers at the start.");
    private readonly Parameter _allGlaciers = IceVolume("glaciers_total", "The rise if all glaciers melt.");
    private readonly Parameter _glacierRate = MeltPerKelvin("glaciers_rate", "Their melt per degree of warming.");

    private readonly Parameter _initialGreenland = Height("greenland_initial", "The rise from Greenland at the start.");
    private readonly Parameter _allGreenland = IceVolume("greenland_total", "The rise if all its ice melts.");
    private readonly Parameter _greenlandBase = new("greenland_base", "mm/yr", "Its melt without warming.");
    private readonly Parameter _greenlandRate = MeltPerKelvin("greenland_rate", "Its melt per degree of warming.");

    private readonly Parameter _initialAntarctica = Height(
        "antarctica_initial",
        "The rise from Antarctica at the start."
    );
    private readonly Series _antarcticBase = new("antarctica_base", "mm/yr", "Its melt without warming.");

    private readonly Parameter _coldRate = MeltPerKelvin(
        "antarctica_cold_rate",
        "Its melt per degree below the threshold; negative where snowfall prevails."
    );

    private readonly Parameter _warmRate = MeltPerKelvin("antarctica_warm_rate", "Its melt per degree above it.");
    private readonly Parameter _threshold = new("antarctica_threshold", "K", "That threshold of warming.");

    private readonly Parameter _smoothing = new(
        "antarctica_smoothing",
        "K",
        "The width over which one rate passes into the other."
    )
    {
        Min = 1e-6,
        Max = 2,
    };

    private readonly Setting<bool> _jumps = new(
        "antarctica_jumps",
        false,
        "Whether melt restarts from antarctica_base at the threshold, as in the published workbook."
    );

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );

    private readonly Output _total = Rise("sea_level", "The rise of the sea.");
    private readonly Output _expansion = Rise("sea_level_expansion", "The part from thermal expansion.");
    private readonly Output _glaciers = Rise("sea_level_glaciers", "The part from glaciers and small ice caps.");
    private readonly Output _greenland = Rise("sea_level_greenland", "The part from Greenland.");
    private readonly Output _antarctica = Rise("sea_level_antarctica", "The part from Antarctica.");

    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_expansion] = step[_initialExpansion];
            step[_glaciers] = step[_initialGlaciers];
            step[_greenland] = step[_initialGreenland];
            step[_antarctica] = step[_initialAntarctica];
        }
        else
        {
            T expansionGap = step[_equilibriumExpansion] * step[_temperature] - step.Previous(_expansion);
            step[_expansion] = step.Previous(_expansion) + step[_expansionRate] * expansionGap;

            double metersPerMelt = step.Years * MetersPerMillimeter;
            step[_glaciers] = step.Previous(_glaciers) + metersPerMelt * GlacierMelt(step);
            step[_greenland] = step.Previous(_greenland) + metersPerMelt * GreenlandMelt(step);
            step[_antarctica] = step.Previous(_antarctica) + metersPerMelt * AntarcticMelt(step);
        }

        step[_total] = step[_expansion] + step[_glaciers] + step[_greenland] + step[_antarctica];
    }

    protected override void Configure(Clock clock) => _smoothing.InUse = !_jumps.Value;

    private static Parameter Height(string name, string description) => new(name, "m", description);

    private static Parameter IceVolume(string name, string description) => new(name, "m", description) { Min = 0.01 };

    private static Parameter MeltPerKelvin(string name, string description) => new(name, "mm/yr/K", description);

    private static Output Rise(string name, string description) => new(name, "m", QuantityKind.Stock, description);

    private T GlacierMelt<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T remainingShare = 1 - step.Previous(_glaciers) / step[_allGlaciers];
        return step[_glacierRate] * step[_temperature] * remainingShare;
    }

    /// <summary>In the workbook, warming counts from the second step on, and the loss of ice from the third.</summary>
    private T GreenlandMelt<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T warming = step.Period >= 2 ? step[_temperature] : 0;
        T remainingShare = step.Period >= 3 ? 1 - step.Previous(_greenland) / step[_allGreenland] : 1;
        return (step[_greenlandBase] + step[_greenlandRate] * warming) * remainingShare;
    }

    private T AntarcticMelt<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T excess = step[_temperature] - step[_threshold];
        T coldMelt = step[_antarcticBase] + step[_coldRate] * step[_temperature];
        if (_jumps.Value)
        {
            T warmMelt = step[_antarcticBase] + step[_warmRate] * excess;
            return T.Select(-excess, ifPositive: coldMelt, otherwise: warmMelt);
        }

        // The rounded max(x, 0) is w ln(1 + exp(x/w)). Shifting both terms by the larger keeps them from overflowing.
        T width = step[_smoothing];
        T shift = T.Max(excess, 0);
        T roundedExcess = shift + width * T.Log(T.Exp(-shift / width) + T.Exp((excess - shift) / width));
        return coldMelt + (step[_warmRate] - step[_coldRate]) * roundedExcess;
    }
}
