namespace CouplingEngine.Plugins.Policy;

/// <summary>How the regions of an economy respond to a carbon price.</summary>
/// <remarks>
/// With the backstop price B and the exponent θ of the cost, a region's marginal cost is B μ^(θ−1) (Nordhaus 2010). At
/// the price p it chooses the control rate μ = x/b within its bounds, where x = p^(1/(θ−1)) and b = B^(1/(θ−1)). We
/// call x the <i>effort</i>: abatement is piecewise linear in it.
/// </remarks>
internal sealed class AbatementCurves : Part
{
    private readonly Indexed<Input> _backstop = new(
        Dimension.Region,
        new Input("backstop_price", Units.Price, QuantityKind.Flow, "The marginal cost of abating the last ton.")
    );

    private readonly Input _exponent = new(
        "abatement_exponent",
        "1",
        QuantityKind.Scalar,
        "The power of the control rate in the cost of abatement."
    );

    /// <summary>No equation reads it: it fills in <c>{price_year}</c> in the units.</summary>
    public Setting<int> PriceYear { get; } =
        new("price_year", 2005, "The year of the dollars.") { Min = 1000, Max = 9999 };

    public Indexed<Input> RateMin { get; } =
        new(
            Dimension.Region,
            new Input("control_rate_min", "1", QuantityKind.Flow, "The control rate at a price of zero.")
            {
                Default = 0,
            }
        );

    public Indexed<Input> RateMax { get; } =
        new(
            Dimension.Region,
            new Input("control_rate_max", "1", QuantityKind.Flow, "The highest control rate.") { Default = 1 }
        );

    public Indexed<State> FullEffort { get; } =
        new(Dimension.Region, new State("full_effort", "1", "The effort b that brings about a control rate of 1."));

    public State HighestEffort { get; } =
        new("highest_effort", "1", "The effort beyond which no region abates more; 0 if none has a choice.");

    [Phase]
    public void ComputeEfforts<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T highestEffort = 0;
        for (int region = 0; region < _backstop.Count; region++)
        {
            T fullEffort = T.Pow(step[_backstop[region]], 1 / (step[_exponent] - 1));
            step[FullEffort[region]] = fullEffort;

            T room = step[RateMax[region]] - step[RateMin[region]];
            T lastEffort = T.Select(room, ifPositive: fullEffort * step[RateMax[region]], otherwise: 0);
            highestEffort = T.Max(highestEffort, lastEffort);
        }

        step[HighestEffort] = highestEffort;
    }

    public T PriceAt<T>(Step<T> step, T effort)
        where T : struct, IReal<T> => T.Pow(effort, step[_exponent] - 1);
}
