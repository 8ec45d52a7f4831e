namespace CouplingEngine.Plugins.Rice;

/// <summary>What abatement costs each region.</summary>
/// <remarks>
/// With the backstop price B and the emissions σ per gross output, the control rate μ costs the share θ₁ μ^θ₂ of gross
/// output, where θ₁ = B σ/θ₂. Its marginal cost is B μ^(θ₂−1).
/// </remarks>
internal sealed class AbatementCost(Emissions emissions) : Part
{
    /// <summary>Prices are in dollars a ton, and intensities in tons per thousand dollars.</summary>
    private const double DollarsPerThousand = 1000;

    private readonly Parameter _worldBackstop = new(
        "backstop_price",
        Units.Price,
        "The marginal cost of abating the last ton in the first period, at a backstop_ratio of 1."
    )
    {
        Min = 1e-6,
    };

    private readonly Indexed<Parameter> _ratio = ByRegion.Of(
        new Parameter("backstop_ratio", "1", "The region's backstop price over that price.")
        {
            Default = 1,
            Min = 0.01,
            Max = 100,
        }
    );

    private readonly Parameter _floor = new("backstop_floor", "1", "The share of its first value that it approaches.")
    {
        Min = 0.001,
        Max = 1,
    };

    private readonly Parameter _decline = new("backstop_decline", "1/step", "How fast it approaches that floor.")
    {
        Min = 0,
        Max = 1,
    };

    private readonly Setting<int> _lateYear = new("backstop_late_year", "The year after which it falls toward zero.");

    private readonly Parameter _lateDecline = new(
        "backstop_late_decline",
        "1/step",
        "The share by which it then falls."
    )
    {
        Min = 0,
        Max = 0.9,
    };

    private readonly Parameter _exponent = new(
        "abatement_exponent",
        "1",
        "The power of the control rate in the cost of abatement."
    )
    {
        Min = 1.1,
        Max = 10,
    };

    private readonly Indexed<State> _costAtFullControl = ByRegion.Of(
        new State("cost_at_full_control", "1", "The share of output that a control rate of 1 costs.")
    );

    private readonly Indexed<Output> _backstop = ByRegion.Of(
        new Output("backstop_price", Units.Price, QuantityKind.Flow, "The marginal cost of abating the last ton.")
    );

    private readonly Output _reportedExponent = new(
        "abatement_exponent",
        "1",
        QuantityKind.Scalar,
        "The power of the control rate in the cost of abatement, for modules that set a price."
    );

    [Phase]
    public void ComputeCostCurves<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_reportedExponent] = step[_exponent];
        }

        bool isLate = !step.IsFirst && step.Year > _lateYear.Value;
        T remainingShare = step[_floor] + (1 - step[_floor]) * T.Pow(1 - step[_decline], step.Period);
        for (int region = 0; region < _backstop.Count; region++)
        {
            T backstop = isLate
                ? step.Previous(_backstop[region]) * (1 - step[_lateDecline])
                : step[_worldBackstop] * step[_ratio[region]] * remainingShare;
            T intensity = step[emissions.Intensity[region]];
            step[_backstop[region]] = backstop;
            step[_costAtFullControl[region]] = backstop * intensity / (DollarsPerThousand * step[_exponent]);
        }
    }

    /// <summary>The share Λ of gross output that is spent on abatement.</summary>
    public T ShareOfOutput<T>(Step<T> step, int region, T controlRate)
        where T : struct, IReal<T> => step[_costAtFullControl[region]] * T.Pow(controlRate, step[_exponent]);

    public T MarginalCost<T>(Step<T> step, int region, T controlRate)
        where T : struct, IReal<T> => step[_backstop[region]] * T.Pow(controlRate, step[_exponent] - 1);

    /// <summary>The control rate whose marginal cost is <paramref name="price"/>. It may be above 1.</summary>
    public T RateAtPrice<T>(Step<T> step, int region, T price)
        where T : struct, IReal<T>
    {
        // At a price of zero the power has no finite slope.
        T rate = T.Pow(price / step[_backstop[region]], 1 / (step[_exponent] - 1));
        return T.Select(price, ifPositive: rate, otherwise: 0);
    }
}
