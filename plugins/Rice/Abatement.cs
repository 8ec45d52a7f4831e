namespace CouplingEngine.Plugins.Rice;

/// <summary>Each region's emission control rate: a free choice, or the response to a price.</summary>
/// <remarks>
/// A region that faces a price abates until its marginal cost equals it, within the bounds of its control rate. The
/// price is its own tax plus the price that a policy module sets for the world.
/// </remarks>
internal sealed class Abatement(AbatementCost cost, Emissions emissions) : Part
{
    /// <summary>Control rates closer than this differ by rounding.</summary>
    private const double RateTolerance = 1e-9;

    private readonly Indexed<Series> _rateMinPath = ByRegion.Of(
        new Series("control_rate_min", "1", "The lowest control rate, also under a price.")
        {
            Default = 0,
            Min = 0,
            Max = 1,
        }
    );

    private readonly Indexed<Series> _rateMaxPath = ByRegion.Of(
        new Series("control_rate_max", "1", "The highest control rate, which comes before the lowest.")
        {
            Default = 1,
            Min = 0,
            Max = 1,
        }
    );

    private readonly Setting<int> _choiceFrom = new(
        "control_from",
        0,
        "The first year in which a study may choose the control rate. A price sets it in earlier years too."
    );

    private readonly Indexed<Series> _tax = ByRegion.Of(
        new Series(
            "carbon_tax",
            Units.Price,
            "A given carbon price, which sets the control rate from its first to its last year."
        )
        {
            Optional = true,
            Min = 0,
            Lapses = true,
        }
    );

    private readonly Input _worldPrice = new(
        "world_price",
        Units.Price,
        QuantityKind.Flow,
        "A price that all regions face on top of their taxes. If it is given, it sets the control rates."
    )
    {
        Default = 0,
    };

    private readonly Indexed<Output> _rateMin = ByRegion.Of(
        new Output("control_rate_min", "1", QuantityKind.Flow, "The lowest control rate.")
    );

    private readonly Indexed<Output> _rateMax = ByRegion.Of(
        new Output("control_rate_max", "1", QuantityKind.Flow, "The highest control rate.")
    );

    private readonly Indexed<Output> _price = ByRegion.Of(
        new Output(SharedQuantities.CarbonPrice, Units.Price, QuantityKind.Flow, "The marginal cost of abatement.")
    );

    private readonly Warning _taxOverridden = new(
        "tax_overridden",
        "'carbon_tax' is not met, because the config fixes 'control_rate'. "
            + "Set 'control_rate' to null, or leave those years out of the tax."
    );

    public Indexed<Control> Rate { get; } =
        ByRegion.Of(new Control("control_rate", "1", "The share of emissions that is abated.") { Min = 0, Max = 1 });

    [Phase]
    public void BoundRates<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < Rate.Count; region++)
        {
            double max = step[_rateMaxPath[region]];
            step[_rateMin[region]] = Math.Min(step[_rateMinPath[region]], max);
            step[_rateMax[region]] = max;
        }
    }

    /// <summary>Without a policy, each region takes its lowest control rate.</summary>
    [Phase]
    public void Abate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < Rate.Count; region++)
        {
            T min = step[_rateMin[region]];
            T max = step.Year < _choiceFrom.Value ? min : step[_rateMax[region]];
            if (_worldPrice.IsConnected || IsTaxed(region, step.Year))
            {
                min = ResponseToPrice(step, region);
                max = min;
            }

            emissions.Emit(step, region, controlRate: step.Choose(Rate[region], min, max, guess: min));
        }
    }

    [Phase]
    public void ComputeCarbonPrices<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < Rate.Count; region++)
        {
            step[_price[region]] = cost.MarginalCost(step, region, step[Rate[region]]);
        }
    }

    [Phase]
    public void CheckTaxes<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T? largestMiss = null;
        for (int region = 0; region < Rate.Count; region++)
        {
            if (IsTaxed(region, step.Year))
            {
                T miss = T.Abs(step[Rate[region]] - ResponseToPrice(step, region));
                largestMiss = T.Max(largestMiss ?? 0, miss);
            }
        }

        if (largestMiss is not null)
        {
            step.Warn(_taxOverridden, largestMiss.Value - RateTolerance);
        }
    }

    private bool IsTaxed(int region, int year) => _tax[region].Given?.Covers(year) ?? false;

    private T ResponseToPrice<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        double tax = IsTaxed(region, step.Year) ? step[_tax[region]] : 0;
        T rate = cost.RateAtPrice(step, region, step[_worldPrice] + tax);
        return T.Min(step[_rateMax[region]], T.Max(step[_rateMin[region]], rate));
    }
}
