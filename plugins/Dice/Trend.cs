namespace CouplingEngine.Plugins.Dice;

/// <summary>The laws by which the vintages extend an exogenous quantity x from period 0 to period n.</summary>
internal enum TrendLaw
{
    /// <summary>x(n) = x(0) (1 + growth)^n.</summary>
    Geometric,

    /// <summary>x(n) = x(0) exp[(growth/slowdown)(1 − exp(−slowdown n))].</summary>
    Saturating,

    /// <summary>x(n+1) = x(n) / (1 − growth exp(−slowdown n)).</summary>
    Compounding,

    /// <summary>x(n) = x(n−1) / (1 − growth exp(−slowdown n + rebound n²)).</summary>
    Rebounding,

    /// <summary>x(n+1) = x(n) exp(min(growth (1 − slowdown)^n, growth_max)).</summary>
    Exponential,

    /// <summary>x(n) = limit − (limit − x(0)) exp(−slowdown n).</summary>
    Approaching,

    /// <summary>x(n+1) = x(n) (limit/x(n))^slowdown.</summary>
    Converging,
}

/// <summary>An exogenous quantity that follows a law, or the user's own series.</summary>
internal sealed class Trend(string name, string unit, string description) : Part
{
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
        bool byLaw = inUse && _path.Given is null;
        TrendLaw law = _law.Value;
        Value.InUse = _path.InUse = inUse;
        _law.InUse = _initial.InUse = byLaw;
        _limit.InUse = byLaw && law is (TrendLaw.Approaching or TrendLaw.Converging);
        _growth.InUse = byLaw && !_limit.InUse;
        _slowdown.InUse = byLaw && law != TrendLaw.Geometric;
        _rebound.InUse = byLaw && law == TrendLaw.Rebounding;
        _growthMax.InUse = byLaw && law == TrendLaw.Exponential;
    }

    [Phase]
    public void Extend<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (Value.InUse)
        {
            step[Value] =
                _path.Given is { } path ? Interpolate(path, step.Year)
                : step.IsFirst ? step[_initial]
                : ByLaw(step);
        }
    }

    private static double Interpolate(TimeSeries path, int year)
    {
        int after = path.Years.Count(stated => stated <= year);
        if (after == 0 || after == path.Years.Count || path.Values.Any(value => value <= 0))
        {
            return path[year];
        }

        double share = (double)(year - path.Years[after - 1]) / (path.Years[after] - path.Years[after - 1]);
        return path.Values[after - 1] * Math.Pow(path.Values[after] / path.Values[after - 1], share);
    }

    private T ByLaw<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        double n = step.Period;
        T last = step.Previous(Value);
        switch (_law.Value)
        {
            case TrendLaw.Geometric:
                return last * (1 + step[_growth]);
            case TrendLaw.Saturating:
                T slowdown = T.Max(step[_slowdown], 1e-12);
                return step[_initial] * T.Exp(-step[_growth] / slowdown * T.ExpM1(-slowdown * n));
            case TrendLaw.Compounding:
                return last / (1 - step[_growth] * T.Exp(-step[_slowdown] * (n - 1)));
            case TrendLaw.Rebounding:
                return last / (1 - step[_growth] * T.Exp(-step[_slowdown] * n + step[_rebound] * (n * n)));
            case TrendLaw.Exponential:
                T growth = step[_growth] * T.Pow(1 - step[_slowdown], n - 1);
                return last * T.Exp(T.Min(growth, step.Or(_growthMax, growth)));
            case TrendLaw.Approaching:
                return step[_limit] - (step[_limit] - step[_initial]) * T.Exp(-step[_slowdown] * n);
            default:
                return last * T.Pow(step[_limit] / last, step[_slowdown]);
        }
    }
}
