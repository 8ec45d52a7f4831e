namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// The social cost of carbon in every year, from one gradient: what one more ton of <c>emissions_total</c> takes from
/// welfare, over what one more dollar of <c>consumption</c> adds, with all decisions held.
/// </summary>
internal sealed class ShadowPrices
{
    public static readonly string[] Variables =
    [
        SharedQuantities.SocialCost,
        "marginal_utility",
        "emission_shadow_price",
    ];

    private readonly Model _model;
    private readonly Quantity _welfare,
        _emissions,
        _consumption;
    private readonly string _unit;
    private readonly double _factor;

    private ShadowPrices(
        Model model,
        Quantity welfare,
        Quantity emissions,
        Quantity consumption,
        string unit,
        ConfigNode errorLocation
    )
    {
        (_model, _welfare, _emissions, _consumption, _unit) = (model, welfare, emissions, consumption, unit);
        _factor = model.Conversions.Factor(
            $"({consumption.Unit})/({emissions.Unit})",
            unit,
            errorLocation,
            "consumption per emissions"
        );
    }

    /// <summary>Null unless one module gives both quantities, as money and as a mass of one gas.</summary>
    public static ShadowPrices? For(Model model, Quantity welfare, ConfigNode errorLocation)
    {
        Quantity? consumption = model.Quantities.FirstOrDefault(quantity =>
            quantity is { Name: SharedQuantities.Consumption, Owner: not null }
        );
        Quantity? emissions = model.Quantities.FirstOrDefault(quantity =>
            quantity.Name == SharedQuantities.TotalEmissions && quantity.Owner == consumption?.Owner
        );
        return
            consumption is not null
            && emissions is not null
            && Besides(consumption, "yr") is [var money]
            && Besides(emissions, "yr", "t") is [var gas]
            ? new ShadowPrices(model, welfare, emissions, consumption, $"{money}/t{gas}", errorLocation)
            : null;
    }

    /// <param name="lagrangian">Welfare less each binding limit times its multiplier.</param>
    /// <param name="differences">Whether finite differences are worth their cost where there is no exact gradient.</param>
    public List<ResultRow> At(
        IEnumerable<IndependentVariable> decisions,
        double[] values,
        Term[] lagrangian,
        bool differences,
        ProgressMonitor monitor
    )
    {
        int[] periods = [.. _model.PeriodsOf(_emissions).Intersect(_model.PeriodsOf(_consumption))];
        IndependentVariable[] independents =
        [
            .. periods.Select(period => IndependentVariable.Add(_emissions, period)),
            .. periods.Select(period => IndependentVariable.Add(_consumption, period)),
            .. decisions,
        ];
        var plan = new Plan(_model, independents, lagrangian.Select(term => term.Slot));
        if (!plan.IsGeneric && !differences)
        {
            return [];
        }

        using var run = GradientRun.Create(
            plan,
            monitor,
            [
                .. independents.Select(independent =>
                    independent.Action == VariableAction.Add
                        ? (double.NegativeInfinity, double.PositiveInfinity)
                        : (0.0, 0.0)
                ),
            ]
        );
        double[] gradient = new double[independents.Length];
        run.Evaluate([.. new double[2 * periods.Length], .. values], new double[lagrangian.Length]);
        run.Gradient([.. lagrangian.Select(term => term.Weight)], gradient);

        var priced = periods
            .Select(
                (period, i) =>
                    (Year: _emissions.Clock.Year(period), Harm: 0 - gradient[i], Worth: gradient[periods.Length + i])
            )
            .Where(price => price.Worth > 0)
            .ToList();
        return
        [
            .. priced.Select(price => new ResultRow(
                Variables[0],
                _unit,
                price.Year,
                _factor * price.Harm / price.Worth
            )),
            .. priced.Select(price => new ResultRow(
                Variables[1],
                Units.Per(_welfare.Unit, _consumption.Unit),
                price.Year,
                price.Worth
            )),
            .. priced.Select(price => new ResultRow(
                Variables[2],
                Units.Per(_welfare.Unit, _emissions.Unit),
                price.Year,
                price.Harm
            )),
        ];
    }

    private static string[] Besides(Quantity quantity, params string[] dimensions) =>
        [.. Unit.Parse(quantity.Unit).Dimensions.Keys.Except(dimensions)];
}
