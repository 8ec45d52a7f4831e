namespace CouplingEngine.Plugins.Rice;

/// <summary>The regional growth models of RICE-2010 (Nordhaus 2010), by the equations of his workbook.</summary>
/// <remarks>
/// Regions exchange neither goods nor capital. With productivity A, labor L, the loss share d, the abatement share Λ,
/// the income P from permits, the saving rate s and a step of h years, each has:
/// <code>
/// capital        K(t) = (1 − δ)^h K(t−1) + h I(t−1)
/// gross output   G = A K^γ L^(1−γ)
/// net output     Y = G (1 − d − Λ) + P
/// investment     I = s Y
/// consumption    C = Y − I
/// </code>
/// </remarks>
[Module(
    "rice.economy",
    "A growth model with abatement for each region, as in RICE-2010 (Nordhaus 2010).",
    Preset = "2010"
)]
internal sealed class RiceEconomy : GenericModule
{
    private readonly Setting<bool> _hasDamages = new("damages", true, "Whether climate damage reduces output.");

    private readonly Setting<bool> _repeatsLastConsumption = new(
        "repeats_last_consumption",
        false,
        "Whether the last period consumes as much as the one before, as in the published workbook."
    );

    private readonly Preferences _preferences = new();
    private readonly Growth _growth = new();
    private readonly Emissions _emissions;
    private readonly AbatementCost _cost;
    private readonly Abatement _abatement;
    private readonly Saving _saving;
    private readonly WelfareWeights _weights;
    private readonly Welfare _welfare;

    private readonly Indexed<Input> _lossShare = ByRegion.Of(
        new Input(
            SharedQuantities.LossShare,
            "1",
            QuantityKind.Stock,
            "The share of gross output lost to climate damage."
        )
    );

    private readonly Indexed<Input> _permitIncome = ByRegion.AddingUp(
        new Input("permit_income", Units.MoneyFlow, QuantityKind.Flow, "Sales of emission permits less purchases.")
        {
            Default = 0,
        }
    );

    private readonly Indexed<Output> _capital = ByRegion.AddingUp(
        new Output("capital", Units.Money, QuantityKind.Stock, "The capital stock.")
    );

    private readonly Indexed<Output> _grossOutput = MoneyFlow("output_gross", "Output before damage and abatement.");
    private readonly Indexed<Output> _netOutput = MoneyFlow(
        "output_net",
        "Output after damage, abatement and permits."
    );
    private readonly Indexed<Output> _investment = MoneyFlow("investment", "Gross investment.");
    private readonly Indexed<Output> _consumption = MoneyFlow(SharedQuantities.Consumption, "Consumption.");
    private readonly Indexed<Output> _damages = MoneyFlow("damages", "The loss share times gross output.");
    private readonly Indexed<Output> _abatementCost = MoneyFlow("abatement_cost", "What is spent on abatement.");

    private readonly Indexed<Output> _negishiWeight = ByRegion.Of(
        new Output(
            "negishi_weight",
            "1",
            QuantityKind.Flow,
            "The weight that would give a dollar the same marginal welfare in every region of this run."
        )
    );

    public RiceEconomy()
    {
        _emissions = new Emissions(_growth);
        _cost = new AbatementCost(_emissions);
        _abatement = new Abatement(_cost, _emissions);
        _saving = new Saving(_growth, _preferences);
        _weights = new WelfareWeights(_growth, _saving, _preferences);
        _welfare = new Welfare(_growth, _preferences, _weights);
    }

    /// <summary>No equation reads it: it fills in <c>{price_year}</c> in the units.</summary>
    public Setting<int> PriceYear { get; } = new("price_year", "The year of the dollars.") { Min = 1000, Max = 9999 };

    private int Regions => _capital.Count;

    [Phase]
    public void Produce<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T survivingShare = _saving.SurvivingShare(step);
        T capitalElasticity = step[_growth.CapitalElasticity];
        for (int region = 0; region < Regions; region++)
        {
            T capital = step.IsFirst
                ? _growth.InitialCapital(step, region)
                : survivingShare * step.Previous(_capital[region]) + step.Years * step.Previous(_investment[region]);
            T grossOutput = step[_growth.OutputAtUnitCapital[region]] * T.Pow(capital, capitalElasticity);

            step[_capital[region]] = capital;
            step[_grossOutput[region]] = grossOutput;
            step[_emissions.Uncontrolled[region]] = step[_emissions.Intensity[region]] * grossOutput;
        }
    }

    [Phase]
    public void Spend<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        bool repeatsConsumption = _repeatsLastConsumption.Value && step.IsLast && !step.IsFirst;
        for (int region = 0; region < Regions; region++)
        {
            T remainingShare = 1 - (LossShare(step, region) + AbatementShare(step, region));
            T netOutput = step[_grossOutput[region]] * remainingShare + step[_permitIncome[region]];
            T investment = _saving.ChooseRate(step, region) * netOutput;

            step[_netOutput[region]] = netOutput;
            step[_investment[region]] = investment;
            step[_consumption[region]] = repeatsConsumption
                ? step.Previous(_consumption[region])
                : netOutput - investment;
        }
    }

    /// <summary>A phase of its own, so that a study can ask what one more dollar of consumption is worth.</summary>
    [Phase]
    public void ValueConsumption<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < Regions; region++)
        {
            _welfare.Value(step, region, step[_consumption[region]]);
        }
    }

    /// <summary>The figures that are reported, and that no other equation needs.</summary>
    [Phase]
    public void ReportAccounts<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < Regions; region++)
        {
            step[_damages[region]] = LossShare(step, region) * step[_grossOutput[region]];
            step[_abatementCost[region]] = AbatementShare(step, region) * step[_grossOutput[region]];
        }
    }

    /// <summary>
    /// Each weight is the inverse of the region's marginal utility, c^η, times a factor that all share and that
    /// discounts like the world's capital market. With q = (c/c₀)^η, the factor is √(Σ K/q ÷ Σ K q).
    /// </summary>
    [Phase]
    public void ReportNegishiWeights<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T aversion = step[_preferences.InequalityAversion];
        T capitalOverGrowth = 0;
        T capitalTimesGrowth = 0;
        for (int region = 0; region < Regions; region++)
        {
            Output perHead = _welfare.ConsumptionPerHead[region];
            T growth = T.Pow(step[perHead] / step.At(perHead, 0), aversion);
            capitalOverGrowth += step[_capital[region]] / growth;
            capitalTimesGrowth += step[_capital[region]] * growth;
        }

        T sharedFactor = T.Sqrt(capitalOverGrowth / capitalTimesGrowth) / Units.MillionsPerBillion;
        for (int region = 0; region < Regions; region++)
        {
            step[_negishiWeight[region]] = sharedFactor * T.Pow(step[_welfare.ConsumptionPerHead[region]], aversion);
        }
    }

    protected override void Configure(Clock clock)
    {
        _lossShare.InUse = _hasDamages.Value;
        _weights.Configure();
    }

    private static Indexed<Output> MoneyFlow(string name, string description) =>
        ByRegion.AddingUp(new Output(name, Units.MoneyFlow, QuantityKind.Flow, description));

    private T LossShare<T>(Step<T> step, int region)
        where T : struct, IReal<T> => _hasDamages.Value ? step[_lossShare[region]] : 0;

    private T AbatementShare<T>(Step<T> step, int region)
        where T : struct, IReal<T> => _cost.ShareOfOutput(step, region, step[_abatement.Rate[region]]);
}
