namespace CouplingEngine.Plugins.Dice;

/// <summary>An exogenous quantity that follows a <see cref="TrendLaw"/>, or the user's own series.</summary>
internal sealed class Trend(string name, string unit, string description) : Part
{
    /// <summary>The saturating law divides by the slowdown, so this stands in for zero.</summary>
    private const double LeastSlowdown = 1e-12;

    private readonly Series _path = new(
        name,
        unit,
        $"{description} A series replaces the law; a positive one is interpolated geometrically."
    )
    {
        Optional = true,
    };

    private readonly Setting<TrendLaw> _law = new($"{name}_law", TrendLaw.Geometric, $"How {name} develops.");

    private readonly Parameter _initial = new($"{name}_initial", unit, $"The value of {name} in the first period.")
    {
        Min = 0,
    };

    private readonly Parameter _growth = new($"{name}_growth", "1/step", $"The first growth rate of {name}.")
    {
        Min = -1,
        Max = 0.99,
    };

    private readonly Parameter _slowdown = new($"{name}_slowdown", "1/step", $"How fast the change of {name} dies out.")
    {
        Min = 0,
        Max = 1,
    };

    private readonly Parameter _rebound = new($"{name}_rebound", "1/step2", $"How fast the change of {name} revives.")
    {
        Default = 0,
    };

    private readonly Parameter _growthMax = new($"{name}_growth_max", "1/step", $"The highest growth rate of {name}.")
    {
        Optional = true,
    };

    private readonly Parameter _limit = new($"{name}_limit", unit, $"The value to which {name} tends.") { Min = 0 };

    public Output Value { get; } = new(name, unit, QuantityKind.Stock, description);

    public bool IsGiven => _path.Given is not null || _initial.IsSet;

    public void Configure(bool inUse = true)
    {
        Value.InUse = inUse;
        _path.InUse = inUse;

        bool followsLaw = inUse && _path.Given is null;
        TrendLaw law = _law.Value;
        bool lawHasLimit = law is TrendLaw.Approaching or TrendLaw.Converging;
        _law.InUse = followsLaw;
        _initial.InUse = followsLaw;
        _limit.InUse = followsLaw && lawHasLimit;
        _growth.InUse = followsLaw && !lawHasLimit;
        _slowdown.InUse = followsLaw && law != TrendLaw.Geometric;
        _rebound.InUse = followsLaw && law == TrendLaw.Rebounding;
        _growthMax.InUse = followsLaw && law == TrendLaw.Exponential;
    }

    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!Value.InUse)
        {
            return;
        }

        if (_path.Given is { } path)
        {
            step[Value] = Interpolate(path, step.Year);
            return;
        }

        step[Value] = step.IsFirst ? step[_initial] : ApplyLaw(step);
    }

    /// <summary>Geometrically between the stated years of a positive path, and otherwise as any series.</summary>
    private static double Interpolate(TimeSeries path, int year)
    {
        int after = path.Years.Count(statedYear => statedYear <= year);
        bool isBetweenStatedYears = after > 0 && after < path.Years.Count;
        if (!isBetweenStatedYears || path.Values.Any(value => value <= 0))
        {
            return path[year];
        }

        int before = after - 1;
        double share = (double)(year - path.Years[before]) / (path.Years[after] - path.Years[before]);
        double ratio = path.Values[after] / path.Values[before];
        return path.Values[before] * Math.Pow(ratio, share);
    }

    /// <summary>The value in a period n after the first. <see cref="TrendLaw"/> gives the equations.</summary>
    private T ApplyLaw<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        double n = step.Period;
        T previous = step.Previous(Value);
        switch (_law.Value)
        {
            case TrendLaw.Geometric:
                return previous * (1 + step[_growth]);

            case TrendLaw.Saturating:
                T slowdown = T.Max(step[_slowdown], LeastSlowdown);
                T accumulatedGrowth = -step[_growth] / slowdown * T.ExpM1(-slowdown * n);
                return step[_initial] * T.Exp(accumulatedGrowth);

            case TrendLaw.Compounding:
                T slowedGrowth = step[_growth] * T.Exp(-step[_slowdown] * (n - 1));
                return previous / (1 - slowedGrowth);

            case TrendLaw.Rebounding:
                T reboundingGrowth = step[_growth] * T.Exp(-step[_slowdown] * n + step[_rebound] * (n * n));
                return previous / (1 - reboundingGrowth);

            case TrendLaw.Exponential:
                T growth = step[_growth] * T.Pow(1 - step[_slowdown], n - 1);
                T highestGrowth = step.Or(_growthMax, growth);
                return previous * T.Exp(T.Min(growth, highestGrowth));

            case TrendLaw.Approaching:
                T initialGap = step[_limit] - step[_initial];
                return step[_limit] - initialGap * T.Exp(-step[_slowdown] * n);

            case TrendLaw.Converging:
            default:
                return previous * T.Pow(step[_limit] / previous, step[_slowdown]);
        }
    }
}
