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
