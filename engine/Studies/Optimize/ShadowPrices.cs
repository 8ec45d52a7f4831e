using Serilog;

namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// The social cost of carbon in every year, from one gradient: what one more ton of <c>emissions_total</c> takes from
/// welfare, over what one more dollar of <c>consumption</c> adds, with all decisions held.
/// </summary>
internal sealed class ShadowPrices
{
    private const string MarginalUtility = "marginal_utility";
    private const string EmissionShadowPrice = "emission_shadow_price";

    private readonly Model _model;
    private readonly Quantity _welfare;
    private readonly Quantity _emissions;
    private readonly Quantity _consumption;
    private readonly string _costUnit;

    /// <summary>The factor from consumption per emissions, in their own units, to the unit of the cost.</summary>
    private readonly double _toCostUnit;

    private ShadowPrices(
        Model model,
        Quantity welfare,
        Quantity emissions,
        Quantity consumption,
        string costUnit,
        ConfigNode errorLocation
    )
    {
        _model = model;
        _welfare = welfare;
        _emissions = emissions;
        _consumption = consumption;
        _costUnit = costUnit;

        string ratioUnit = $"({consumption.Unit})/({emissions.Unit})";
        _toCostUnit = model.Conversions.Factor(ratioUnit, costUnit, errorLocation, "consumption per emissions");
    }

    /// <summary>The results that these prices may add to those of a model.</summary>
    public static IEnumerable<string> VariablesOf(Model model) =>
        [SharedQuantities.SocialCost, MarginalUtility, EmissionShadowPrice, .. RegionalCosts.VariablesOf(model)];

    /// <summary>Says why a result has no social cost of carbon, if its model consumes and emits.</summary>
    public static void ExplainAbsence(Model model, Quantity welfare, StudyResult result, StudyContext context)
    {
        var priced = new PricedQuantities(model, welfare);
        bool isExpected = priced.AllConsumption.Length > 0 && priced.AllEmissions.Length > 0;
        if (!isExpected || result.Rows.Exists(row => row.Variable == SharedQuantities.SocialCost))
        {
            return;
        }

        if (priced.AllConsumption.Length > 1 && FindPair(priced) is null)
        {
            string objective = model.LabelOf(welfare);
            string paths = string.Join(", ", priced.AllConsumption.Concat(priced.AllEmissions).Select(model.LabelOf));
            string message =
                $"There is no social cost of carbon: '{objective}' does not single out one consumption and one path "
                + $"of emissions in the same periods among {paths}. The study 'social_cost' has keys that name them.";
            result.Warnings.Add(new RunWarning("no social cost of carbon", message));
        }
        else if (!context.IsNested)
        {
            Log.Information("There is no social cost of carbon: {Reason}", ReasonForAbsence(model, welfare));
        }
    }

    /// <summary>Null unless welfare singles out both quantities, as money and as a mass of one gas.</summary>
    public static ShadowPrices? For(Model model, Quantity welfare, ConfigNode errorLocation)
    {
        if (FindPair(new PricedQuantities(model, welfare)) is not var (consumption, emissions))
        {
            return null;
        }

        string? costUnit = CostUnitOf(consumption, emissions);
        return costUnit is null
            ? null
            : new ShadowPrices(model, welfare, emissions, consumption, costUnit, errorLocation);
    }

    /// <summary>The rows of <see cref="VariablesOf"/> at an optimum; none if the model has no such prices.</summary>
    public static List<ResultRow> RowsAt(
        Optimum optimum,
        Goal goal,
        IEnumerable<IndependentVariable> policy,
        ConfigNode errorLocation,
        ProgressMonitor monitor
    )
    {
        // Prices are in welfare, which is the negative of an objective to minimize.
        Term[] lagrangian = [.. optimum.Lagrangian(goal).Select(term => term with { Weight = -term.Weight })];
        ShadowPrices? prices = For(optimum.Model, goal.Quantity, errorLocation);
        return prices?.ComputeRows(policy, optimum.Solution.Point, lagrangian, differences: true, monitor) ?? [];
    }

    /// <summary>
    /// The rows of <see cref="VariablesOf"/>, for the years in which more consumption adds to welfare.
    /// </summary>
    /// <param name="values">The value of each decision.</param>
    /// <param name="lagrangian">Welfare less each binding limit times its multiplier.</param>
    /// <param name="differences">
    /// Whether finite differences are worth their cost where there is no exact gradient.
    /// </param>
    public List<ResultRow> ComputeRows(
        IEnumerable<IndependentVariable> decisions,
        double[] values,
        Term[] lagrangian,
        bool differences,
        ProgressMonitor monitor
    )
    {
        int[] periods = SharedPeriods();
        var added = new AddedConsumption(_consumption, periods);
        IndependentVariable[] additions =
        [
            .. periods.Select(period => IndependentVariable.Add(_emissions, period)),
            .. added.Additions,
        ];

        // Consumption is a target of weight zero, so that the run gives its values.
        int[] weighingSlots = _consumption.Parts.Count > 0 ? added.Slots : [];
        var effects = new MarginalEffects(
            _model,
            additions,
            decisions,
            [.. lagrangian.Select(term => term.Slot), .. weighingSlots]
        );
        if (!effects.IsExact && !differences)
        {
            return [];
        }

        double[] weights = [.. lagrangian.Select(term => term.Weight), .. new double[weighingSlots.Length]];
        var (targets, slopes) = effects.Measure(values, weights, monitor);
        double[] gains = added.MarginalWelfare(slopes[periods.Length..], consumed: targets[lagrangian.Length..]);

        List<MarginalWelfare> years = [];
        for (int index = 0; index < periods.Length; index++)
        {
            // Subtracting from zero, unlike negating, gives no negative zero.
            double lossPerEmission = 0 - slopes[index];
            double gainPerConsumption = gains[index];
            if (gainPerConsumption > 0)
            {
                int year = _emissions.Clock.Year(periods[index]);
                years.Add(new MarginalWelfare(year, lossPerEmission, gainPerConsumption));
            }
        }

        Quantity[] regionalWelfare = RegionalCosts.WelfareIn(_model, _consumption.Owner);
        return
        [
            .. years.Select(SocialCostRow),
            .. years.Select(MarginalUtilityRow),
            .. years.Select(EmissionPriceRow),
            .. RegionalRows(regionalWelfare, decisions, values, monitor),
        ];
    }

    /// <summary>The social cost that each region bears; none unless each has a consumption of its own.</summary>
    /// <param name="welfare">That of each region.</param>
    public List<ResultRow> RegionalRows(
        Quantity[] welfare,
        IEnumerable<IndependentVariable> decisions,
        double[] values,
        ProgressMonitor monitor
    )
    {
        var costs = new RegionalCosts(_model, _emissions, _consumption, SharedPeriods(), _costUnit, _toCostUnit);
        return costs.ComputeRows(welfare, decisions, values, monitor);
    }

    private int[] SharedPeriods() => [.. _model.PeriodsOf(_emissions).Intersect(_model.PeriodsOf(_consumption))];

    private static string ReasonForAbsence(Model model, Quantity welfare)
    {
        if (FindPair(new PricedQuantities(model, welfare)) is not var (consumption, emissions))
        {
            return "no module gives both the consumption and the emissions. The study 'social_cost' can name them";
        }

        if (CostUnitOf(consumption, emissions) is null)
        {
            return $"{consumption.Unit} per {emissions.Unit} is not money per mass of one gas";
        }

        string objective = model.LabelOf(welfare);
        return model.HasPlainModules
            ? $"a plain module hides the gradient of '{objective}'. The study 'social_cost' needs none"
            : $"more consumption adds nothing to '{objective}'";
    }

    /// <summary>Such as USD2010/tCO2; null unless the two are money and a mass of one gas.</summary>
    private static string? CostUnitOf(Quantity consumption, Quantity emissions)
    {
        string[] money = DimensionsExcept(consumption, "yr");
        string[] gases = DimensionsExcept(emissions, "yr", "t");
        return money.Length == 1 && gases.Length == 1 ? $"{money[0]}/t{gases[0]}" : null;
    }

    private static (Quantity Consumption, Quantity Emissions)? FindPair(PricedQuantities priced)
    {
        Quantity? consumption = priced.Consumption;
        Quantity? emissions = consumption is null ? null : priced.EmissionsBeside(consumption);
        if (consumption is null || emissions is null)
        {
            return null;
        }

        bool sharePeriods =
            emissions.Clock.Start == consumption.Clock.Start && emissions.Clock.Step == consumption.Clock.Step;
        return sharePeriods ? (consumption, emissions) : null;
    }

    private static string[] DimensionsExcept(Quantity quantity, params string[] dimensions) =>
        [.. Unit.Parse(quantity.Unit).Dimensions.Keys.Except(dimensions)];

    private ResultRow SocialCostRow(MarginalWelfare marginal)
    {
        double cost = _toCostUnit * marginal.LossPerEmission / marginal.GainPerConsumption;
        return new ResultRow(SharedQuantities.SocialCost, _costUnit, marginal.Year, cost);
    }

    private ResultRow MarginalUtilityRow(MarginalWelfare marginal) =>
        new(MarginalUtility, Units.Per(_welfare.Unit, _consumption.Unit), marginal.Year, marginal.GainPerConsumption);

    private ResultRow EmissionPriceRow(MarginalWelfare marginal) =>
        new(EmissionShadowPrice, Units.Per(_welfare.Unit, _emissions.Unit), marginal.Year, marginal.LossPerEmission);

    private sealed record MarginalWelfare(int Year, double LossPerEmission, double GainPerConsumption);
}
