namespace CouplingEngine.Plugins.Policy;

/// <summary>A competitive market for emission permits (Montgomery 1972), without banking or borrowing.</summary>
/// <remarks>
/// With the cap Q, and a region's uncontrolled emissions U, control rate μ, emissions E and share φ of the permits:
/// <code>
/// price    the lowest p ≥ 0 at which Σ U (1 − μ(p)) ≤ Q
/// income   p (φ Q − E)
/// </code>
/// The market solves for the price from the abatement curves. A search that only tried prices on the economy would meet
/// an infinite slope at zero, and none above the dearest backstop.
/// </remarks>
[Module(
    "policy.permit_market",
    "A cap on the world's industrial emissions, with permits that the regions trade (Montgomery 1972)."
)]
internal sealed class PermitMarket : GenericModule
{
    /// <summary>Dollars a ton times gigatons are billions.</summary>
    private const double BillionsPerTrillion = 1000;

    /// <summary>As a share of the highest effort.</summary>
    private const double EffortTolerance = 1e-13;

    /// <summary>Enough to reach that by halving alone. The search usually takes about three steps.</summary>
    private const int MaxIterations = 100;

    /// <summary>As a share of uncontrolled emissions.</summary>
    private const double ClearingTolerance = 1e-9;

    private readonly AbatementCurves _curves = new();
    private readonly PermitShares _shares = new();

    private readonly Series _cap = new(
        "cap",
        Units.Emissions,
        "The world's permits for industrial emissions, from its first to its last year."
    )
    {
        Optional = true,
        Min = 0,
        Lapses = true,
    };

    private readonly Indexed<Input> _uncontrolled = EmissionsByRegion(
        "emissions_uncontrolled",
        "What industry would emit without abatement."
    );

    private readonly Indexed<Input> _emissions = EmissionsByRegion("emissions_industrial", "What it does emit.");

    private readonly Output _price = new("permit_price", Units.Price, QuantityKind.Flow, "The price of a permit.")
    {
        Alias = "world_price",
    };

    private readonly Indexed<Output> _income = new(
        Dimension.Region,
        new Output("permit_income", Units.MoneyFlow, QuantityKind.Flow, "Sales of permits less purchases.")
    )
    {
        AddsUp = true,
    };

    private readonly Warning _notCleared = new(
        "not_cleared",
        "emissions differ from 'cap' at the permit price, so 'permit_income' does not sum to zero. "
            + "Remove any fixed 'control_rate' or 'carbon_tax' in those years, or raise 'control_rate_max' or the cap."
    );

    private int Regions => _income.Count;

    [Phase]
    public void FindPrice<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!IsCapped(step.Year))
        {
            step[_price] = 0;
            return;
        }

        T excessAtNoEffort = EmissionsAt(step, _curves.RateMin) - step[_cap];
        T roomAtHighestEffort = step[_cap] - EmissionsAt(step, _curves.RateMax);
        T clearingEffort = SearchEffort(step, hasRoot: T.Min(excessAtNoEffort, roomAtHighestEffort));

        T effort = T.Select(roomAtHighestEffort, ifPositive: clearingEffort, otherwise: step[_curves.HighestEffort]);
        step[_price] = T.Select(excessAtNoEffort, ifPositive: _curves.PriceAt(step, effort), otherwise: 0);
    }

    [Phase]
    public void Trade<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T trillionsPerGigaton = step[_price] / BillionsPerTrillion;
        for (int region = 0; region < Regions; region++)
        {
            T sparePermits = IsCapped(step.Year)
                ? step[_shares.Share[region]] * step[_cap] - step[_emissions[region]]
                : 0;
            step[_income[region]] = trillionsPerGigaton * sparePermits;
        }
    }

    [Phase]
    public void CheckClearing<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!IsCapped(step.Year))
        {
            return;
        }

        T excess = -step[_cap];
        T uncontrolled = 0;
        for (int region = 0; region < Regions; region++)
        {
            excess += step[_emissions[region]];
            uncontrolled += step[_uncontrolled[region]];
        }

        // Permits may be left over only if they are free.
        T imbalance = T.Select(step[_price], ifPositive: T.Abs(excess), otherwise: excess);
        step.Warn(_notCleared, imbalance - ClearingTolerance * uncontrolled);
    }

    protected override void Configure(Clock clock)
    {
        _shares.Configure(clock);
        if (_cap.Given is null)
        {
            _cap.Warn("there is no cap, so nobody needs a permit. Give one in GtC/yr, as a number or by year.");
        }
    }

    private static Indexed<Input> EmissionsByRegion(string name, string description) =>
        new(Dimension.Region, new Input(name, Units.Emissions, QuantityKind.Flow, description)) { AddsUp = true };

    private bool IsCapped(int year) => _cap.Given?.Covers(year) ?? false;

    private T EmissionsAt<T>(Step<T> step, Indexed<Input> controlRate)
        where T : struct, IReal<T>
    {
        T emissions = 0;
        for (int region = 0; region < Regions; region++)
        {
            emissions += step[_uncontrolled[region]] * (1 - step[controlRate[region]]);
        }

        return emissions;
    }

    /// <summary>
    /// Newton's method within a bracket. Its last step solves the straight piece on which the root lies, so both the
    /// effort and its derivatives are exact.
    /// </summary>
    /// <param name="hasRoot">Positive if some effort between 0 and the highest meets the cap exactly.</param>
    private T SearchEffort<T>(Step<T> step, T hasRoot)
        where T : struct, IReal<T>
    {
        T low = 0;
        T high = step[_curves.HighestEffort];
        T tolerance = EffortTolerance * high;
        T effort = 0.5 * high;
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            var (intercept, slope) = PieceOfExcessAt(step, effort);
            T excess = intercept - slope * effort;
            low = T.Select(excess, ifPositive: effort, otherwise: low);
            high = T.Select(excess, ifPositive: high, otherwise: effort);

            // A level piece has its root at infinity, which is outside the bracket.
            T root = T.Select(slope, ifPositive: intercept / slope, otherwise: double.PositiveInfinity);
            T isInside = T.Min(root - low, high - root);
            T isSettled = tolerance - T.Abs(root - effort);
            T next = T.Select(T.Max(isInside, isSettled), ifPositive: root, otherwise: 0.5 * (low + high));

            T isMoving = T.Min(hasRoot, T.Abs(next - effort) - tolerance);
            effort = next;
            if (T.Magnitude(T.Max(isMoving, 0)) == 0)
            {
                break;
            }
        }

        return effort;
    }

    /// <summary>Near an effort x, emissions exceed the cap by intercept − slope × x.</summary>
    private (T Intercept, T Slope) PieceOfExcessAt<T>(Step<T> step, T effort)
        where T : struct, IReal<T>
    {
        T intercept = -step[_cap];
        T slope = 0;
        for (int region = 0; region < Regions; region++)
        {
            T uncontrolled = step[_uncontrolled[region]];
            T fullEffort = step[_curves.FullEffort[region]];
            T min = step[_curves.RateMin[region]];
            T max = step[_curves.RateMax[region]];

            T rate = effort / fullEffort;
            T isFree = T.Min(rate - min, max - rate);
            T boundRate = T.Select(rate - min, ifPositive: max, otherwise: min);
            intercept += uncontrolled * T.Select(isFree, ifPositive: 1, otherwise: 1 - boundRate);
            slope += T.Select(isFree, ifPositive: uncontrolled / fullEffort, otherwise: 0);
        }

        return (intercept, slope);
    }
}
