namespace CouplingEngine.Plugins.Give;

/// <summary>The global part of BRICK (Wong et al. 2017): sea level as the sum of five parts.</summary>
/// <remarks>The ice of a year follows from the warming and the sea level of the year before.</remarks>
[Module(
    "sea_level.brick",
    "Global sea level from ocean heat, glaciers, both ice sheets and land water (Wong et al. 2017).",
    Preset = "central"
)]
internal sealed class BrickSeaLevel : GenericModule
{
    private const double JoulesPerZettajoule = 1e21;
    private const double OceanArea = 3.619e14; // m²
    private const double SpecificHeat = 3991.86795711963; // J/kg/K
    private const double SeawaterDensity = 1027; // kg/m³

    /// <summary>The warming, in K, at which glaciers neither grow nor shrink.</summary>
    private const double GlacierEquilibrium = -0.15;

    private readonly Parameter _expansionCoefficient = new(
        "expansion",
        "kg/m3/K",
        "e: how much seawater's density falls with warming."
    )
    {
        Min = 0,
    };

    private readonly Parameter _expansionInitial = new("expansion_initial", "m", "s_e: expansion's part at the start.");

    private readonly Parameter _glacierSensitivity = new(
        "glacier_sensitivity",
        "m/K/yr",
        "g: the melt of all glaciers at their full size."
    )
    {
        Min = 0,
    };

    private readonly Parameter _glacierVolume = new("glacier_volume", "m", "V_g: the rise once all glaciers are gone.")
    {
        Min = 0.001,
    };

    private readonly Parameter _glacierExponent = new(
        "glacier_exponent",
        "1",
        "n: how their area follows their volume."
    )
    {
        Min = 0,
    };

    private readonly Parameter _glacierInitial = new("glacier_initial", "m", "s_g: the glaciers' part at the start.");

    private readonly Parameter _greenlandVolume = new(
        "greenland_volume",
        "m",
        "V_0: Greenland's ice in 1850, as sea level."
    )
    {
        Min = 0.001,
    };

    private readonly Parameter _greenlandEquilibriumSlope = new(
        "greenland_equilibrium_slope",
        "m/K",
        "a: the change of its equilibrium volume with warming."
    );

    private readonly Parameter _greenlandEquilibrium = new(
        "greenland_equilibrium",
        "m",
        "b: that volume without warming."
    );

    private readonly Parameter _greenlandRateSlope = new(
        "greenland_rate_slope",
        "1/K/yr",
        "k_1: the rise with warming of the rate at which it nears that volume."
    );

    private readonly Parameter _greenlandRate = new("greenland_rate", "1/yr", "k_0: that rate without warming.");

    private readonly Parameter _greenlandInitial = new("greenland_initial", "m", "Greenland's part at the start.");

    private readonly AntarcticIceSheet _antarctica = new();

    private readonly Parameter _landWaterInitial = new(
        "land_water_initial",
        "m",
        "Land water's part before the first year."
    );

    private readonly Series _landWaterRate = new(
        "land_water_rate",
        "m/yr",
        "The rise from groundwater and reservoirs."
    );

    private readonly Series _landWaterSd = new(
        "land_water_sd",
        "m/yr",
        "The standard deviation of that rate, which is then drawn anew each year."
    )
    {
        Min = 0,
        Optional = true,
    };

    private readonly RandomStream _landWaterNoise = new("land_water_noise", "The yearly draws of land water's rate.");

    private readonly Input _temperature = ByCountry.Temperature();

    private readonly Input _oceanHeat = new(
        "ocean_heat_content",
        "ZJ",
        QuantityKind.Stock,
        "The heat that the ocean has gained since any fixed year."
    );

    private readonly Output _seaLevel = Level("sea_level", "Global mean sea level, which is near zero in 1850.");
    private readonly Output _expansion = Level("sea_level_expansion", "The part from the warming of seawater.");
    private readonly Output _glaciers = Level("sea_level_glaciers", "The part from glaciers and small ice caps.");
    private readonly Output _greenland = Level("sea_level_greenland", "The part from Greenland's ice sheet.");
    private readonly Output _antarctic = Level("sea_level_antarctica", "The part from Antarctica's ice sheet.");
    private readonly Output _landWater = Level("sea_level_land_water", "The part from water stored on land.");

    [Phase]
    public void Rise<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T heatGained = (step[_oceanHeat] - step.At(_oceanHeat, 0)) * JoulesPerZettajoule;
        T expansion =
            step[_expansionCoefficient] * heatGained / (OceanArea * SpecificHeat * SeawaterDensity * SeawaterDensity);
        step[_expansion] = step[_expansionInitial] + expansion;

        if (step.IsFirst)
        {
            step[_glaciers] = step[_glacierInitial];
            step[_greenland] = step[_greenlandInitial];
            step[_antarctic] = _antarctica.Start(step);
            step[_landWater] = step[_landWaterInitial] + LandWaterRate(step);
        }
        else
        {
            T warming = step.Previous(_temperature);
            step[_glaciers] = MeltGlaciers(step, warming);
            step[_greenland] = MeltGreenland(step, warming);
            step[_antarctic] = _antarctica.Advance(step, warming, step.Previous(_seaLevel), LastRise(step));
            step[_landWater] = step.Previous(_landWater) + LandWaterRate(step);
        }

        step[_seaLevel] = step[_expansion] + step[_glaciers] + step[_greenland] + step[_antarctic] + step[_landWater];
    }

    protected override void Configure(Clock clock)
    {
        if (clock.Step != 1)
        {
            throw new SettingException(
                "step",
                $"the equations are for steps of one year, not {clock.Step}. "
                    + "Remove 'step', since modules may run on different ones."
            );
        }

        _landWaterNoise.InUse = _landWaterSd.Given is not null;
    }

    private static Output Level(string name, string description) => new(name, "m", QuantityKind.Stock, description);

    /// <summary>BRICK takes the level of 1849 as zero. A later start knows no earlier rise.</summary>
    private T LastRise<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.Period > 1)
        {
            return step.Previous(_seaLevel) - step.At(_seaLevel, step.Period - 2);
        }

        return step.Clock.Start == AntarcticIceSheet.ReferenceYear ? step.Previous(_seaLevel) : 0;
    }

    /// <summary>G + g (T + 0.15) (1 − G/V_g)^n, until none are left.</summary>
    private T MeltGlaciers<T>(Step<T> step, T warming)
        where T : struct, IReal<T>
    {
        T melted = step.Previous(_glaciers);
        T shareLeft = 1 - melted / step[_glacierVolume];

        // A share below zero has no power, even in a branch that is dropped.
        T area = T.Pow(T.Select(shareLeft, shareLeft, 1), step[_glacierExponent]);
        T melt = step[_glacierSensitivity] * (warming - GlacierEquilibrium) * area;
        return T.Select(shareLeft, melted + melt, step[_glacierVolume]);
    }

    /// <summary>The volume V changes by (k_1 T + k_0) (V/V_0) (a T + b − V).</summary>
    private T MeltGreenland<T>(Step<T> step, T warming)
        where T : struct, IReal<T>
    {
        T melted = step.Previous(_greenland);
        T volume = step[_greenlandVolume] - melted;
        T equilibrium = step[_greenlandEquilibriumSlope] * warming + step[_greenlandEquilibrium];
        T rate = (step[_greenlandRateSlope] * warming + step[_greenlandRate]) * volume / step[_greenlandVolume];
        return melted - rate * (equilibrium - volume);
    }

    private T LandWaterRate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T mean = step[_landWaterRate];
        return _landWaterNoise.InUse ? mean + step[_landWaterSd] * step.Normal(_landWaterNoise) : mean;
    }
}
