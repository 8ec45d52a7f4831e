namespace CouplingEngine.Plugins.Give;

/// <summary>The welfare that changing crop yields cost (Moore et al. 2017).</summary>
/// <remarks>
/// A region's welfare changes by W percent of its farm output. W is straight between zero and the points at 1, 2 and
/// 3 K, and goes on straight beyond both ends. Farming's share of GDP falls as income rises, s (i/i₁₉₉₀)^−ε, as in
/// FUND. The region's loss is shared out among its countries by GDP.
/// </remarks>
[Module("damage.agriculture", "The cost of changing crop yields by country (Moore et al. 2017).", Preset = "give")]
internal sealed class AgricultureDamage : GenericModule
{
    private const int IncomeYear = 1990;

    /// <summary>The middle of 1995 to 2005.</summary>
    private const int BaselineYear = 2000;

    /// <summary>In percent: no more than all of farm output is lost. Gains have no cap.</summary>
    private const double LargestLoss = -100;

    private static readonly Dimension Region = new("farm_region");

    public Setting<int> PriceYear { get; } = ByCountry.PriceYear();
    private readonly Grouping _regions = new(Region);

    private readonly Setting<bool> _hasRange = new(
        "has_range",
        true,
        "Whether there are low and high points beside the middle ones."
    );

    private readonly Parameter _position = new(
        "position",
        "1",
        "u: chooses the points, from the low ones at 0 through the middle ones at 0.5 to the high ones at 1."
    )
    {
        Default = 0.5,
        Min = 0,
        Max = 1,
    };

    private readonly WelfarePoint _at1K = new(warming: 1);
    private readonly WelfarePoint _at2K = new(warming: 2);
    private readonly WelfarePoint _at3K = new(warming: 3);

    private readonly Indexed<Parameter> _share1990 = new(
        Region,
        new Parameter("share_1990", "1", "Farming's share of GDP in 1990.") { Min = 0, Max = 1 }
    );

    private readonly Indexed<Series> _income1990 = new(
        Region,
        new Series("income_1990", ByCountry.PerHeadUnit, "The scenario's income per head in 1990.")
        {
            Min = 1,
            KeepsStatedYears = true,
        }
    );

    private readonly Parameter _incomeElasticity = new(
        "income_elasticity",
        "1",
        "The percentage by which farming's share falls as income per head rises by 1%."
    )
    {
        Min = -5,
        Max = 5,
    };

    private readonly Input _warming = new(
        SharedQuantities.RebasedTemperature,
        "K",
        QuantityKind.Stock,
        "Global warming above the mean of 1995 to 2005."
    )
    {
        BaselineYear = BaselineYear,
    };

    private readonly Indexed<Input> _gdp = ByCountry.Gdp();
    private readonly Indexed<Input> _population = ByCountry.Population();

    private readonly Indexed<Output> _damage = ByCountry.MoneyOutput(
        "damage_agriculture",
        "The country's part of its region's loss of welfare.",
        sharedOutFrom: Region
    );

    [Phase]
    public void ComputeDamage<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T warming = step[_warming];
        T firstDegree = T.Min(warming, 1);
        T secondDegree = T.Min(T.Max(warming - 1, 0), 1);
        T furtherDegrees = T.Max(warming - 2, 0);
        for (int region = 0; region < _share1990.Count; region++)
        {
            if (_regions.Members[region].Length == 0)
            {
                continue;
            }

            T at1K = WelfareAt(step, _at1K, region);
            T at2K = WelfareAt(step, _at2K, region);
            T at3K = WelfareAt(step, _at3K, region);
            T welfareChange = at1K * firstDegree + (at2K - at1K) * secondDegree + (at3K - at2K) * furtherDegrees;

            T lostShareOfGdp = T.Max(welfareChange, LargestLoss) * (FarmShare(step, region) / -100);
            foreach (int country in _regions.Members[region])
            {
                step[_damage[country]] = lostShareOfGdp * step[_gdp[country]];
            }
        }
    }

    protected override void Configure(Clock clock)
    {
        _regions.Configure(_share1990.Labels);
        _position.InUse = _hasRange.Value;
        foreach (WelfarePoint point in (WelfarePoint[])[_at1K, _at2K, _at3K])
        {
            point.Low.InUse = _hasRange.Value;
            point.High.InUse = _hasRange.Value;
        }

        if (_income1990.All.FirstOrDefault(income => income.Given?.Covers(IncomeYear) == false) is { } late)
        {
            throw new SettingException(late.Name, $"'{late.Name}' has no value for {IncomeYear}. Add that year.");
        }
    }

    private T WelfareAt<T>(Step<T> step, WelfarePoint point, int region)
        where T : struct, IReal<T>
    {
        T middle = step[point.Middle[region]];
        if (!_hasRange.Value)
        {
            return middle;
        }

        T towardHigh = 2 * step[_position] - 1;
        T slope = T.Select(towardHigh, step[point.High[region]] - middle, middle - step[point.Low[region]]);
        return middle + towardHigh * slope;
    }

    private T FarmShare<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        T gdp = 0;
        T population = 0;
        foreach (int country in _regions.Members[region])
        {
            gdp += step[_gdp[country]];
            population += step[_population[country]];
        }

        T income = ByCountry.ToDollarsPerHead * gdp / population;
        return step[_share1990[region]] * T.Pow(income / _income1990[region][IncomeYear], -step[_incomeElasticity]);
    }

    /// <summary>Each region's change of welfare at one warming, in percent of farm output.</summary>
    private sealed class WelfarePoint(int warming) : Part
    {
        public Indexed<Parameter> Low { get; } = Declare("low", warming, "low");

        public Indexed<Parameter> Middle { get; } = Declare("mid", warming, "central");

        public Indexed<Parameter> High { get; } = Declare("high", warming, "high");

        private static Indexed<Parameter> Declare(string prefix, int warming, string yields)
        {
            string description = $"The gain at {warming} K with {yields} yields, as a part of farm output.";
            return new Indexed<Parameter>(Region, new Parameter($"{prefix}_{warming}k", "%", description));
        }
    }
}
