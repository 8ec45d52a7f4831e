namespace CouplingEngine.Plugins.Rice;

/// <summary>The welfare of each region and of the world.</summary>
/// <remarks>
/// With the discount factor R, population L, the utility u of consumption per head, the scale k, the weight w and a
/// step of h years:
/// <code>
/// regional welfare   k h Σₙ R L u
/// world welfare      h Σᵣ Σₙ w R L u + w₀
/// </code>
/// </remarks>
internal sealed class Welfare(Growth growth, Preferences preferences, WelfareWeights weights) : Part
{
    private readonly Parameter _offset = new("welfare_offset", "utility", "The constant added to the world's welfare.")
    {
        Default = 0,
    };

    private readonly Setting<bool> _endsInPerpetuity = new(
        "ends_in_perpetuity",
        false,
        "Whether the last period's utility counts as if it went on forever, as in the published workbook."
    );

    private readonly Output _discountFactor = new(
        "discount_factor",
        "1",
        QuantityKind.Stock,
        "The weight of a period's utility."
    );

    private readonly Indexed<State> _ownWeight = ByRegion.Of(
        new State("own_weight", "utility", "What utility per head adds to the region's welfare.")
    );

    private readonly Indexed<State> _worldWeight = ByRegion.Of(
        new State("world_weight", "utility", "What utility per head adds to the world's welfare.")
    );

    private readonly Indexed<State> _utility = ByRegion.Of(new State("utility", "1", "Utility per head."));

    private readonly Indexed<Output> _regionalWelfare = ByRegion.AddingUp(
        new Output(
            SharedQuantities.RegionalWelfare,
            "utility",
            QuantityKind.Scalar,
            "A region's own discounted utility. Its differences read as trillions consumed in the first period."
        )
    );

    private readonly Output _welfare = new(
        SharedQuantities.Welfare,
        "utility",
        QuantityKind.Scalar,
        "The weighted sum of all regions' discounted utility."
    );

    public Indexed<Output> ConsumptionPerHead { get; } =
        ByRegion.Of(
            new Output("consumption_per_capita", Units.MoneyPerHead, QuantityKind.Flow, "Consumption per head.")
        );

    private int Regions => _utility.Count;

    [Phase]
    public void Discount<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T impatience = preferences.ImpatienceFactor(step);
        T discountFactor = T.Pow(impatience, -step.Period);
        if (step.IsLast && _endsInPerpetuity.Value)
        {
            discountFactor /= 1 - 1 / impatience;
        }

        step[_discountFactor] = discountFactor;
        for (int region = 0; region < Regions; region++)
        {
            T discountedLifeYears = discountFactor * step.Years * step[growth.Population[region]];
            step[_ownWeight[region]] = step.At(weights.Scale[region], 0) * discountedLifeYears;
            step[_worldWeight[region]] = weights.WeightOf(step, region) * discountedLifeYears;
        }
    }

    [Phase]
    public void SumRegionalWelfare<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsLast)
        {
            return;
        }

        for (int region = 0; region < Regions; region++)
        {
            step[_regionalWelfare[region]] = SumOverPeriods(step, _ownWeight[region], _utility[region]);
        }
    }

    [Phase]
    public void SumWorldWelfare<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsLast)
        {
            return;
        }

        T welfare = step[_offset];
        for (int region = 0; region < Regions; region++)
        {
            welfare += SumOverPeriods(step, _worldWeight[region], _utility[region]);
        }

        step[_welfare] = welfare;
    }

    public void Value<T>(Step<T> step, int region, T consumption)
        where T : struct, IReal<T>
    {
        T perHead = growth.PerHead(step, region, consumption);
        step[ConsumptionPerHead[region]] = perHead;
        step[_utility[region]] = preferences.Utility(step, perHead);
    }

    /// <summary>From the last period back, since the small terms would otherwise be lost to rounding.</summary>
    private static T SumOverPeriods<T>(Step<T> step, State weight, State utility)
        where T : struct, IReal<T>
    {
        T sum = 0;
        for (int period = step.Period; period >= 0; period--)
        {
            sum += step.At(weight, period) * step.At(utility, period);
        }

        return sum;
    }
}
