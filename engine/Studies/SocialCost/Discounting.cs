using System.ComponentModel;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// One way to discount. A loss t years after the pulse counts (1 + ρ)^−t (c_t/c_0)^−η times, where ρ is the pure rate,
/// η the inequality aversion, and c consumption per head without the pulse. A constant rate has no η.
/// </summary>
[DefaultProperty(nameof(Rule))]
internal sealed class Discounting : ConfigSection
{
    /// <summary>
    /// EPA (2023), which states ρ as a continuous rate. The names are near-term rates on its projections.
    /// </summary>
    private static readonly Dictionary<string, (double ContinuousRate, double Aversion)> NamedRules = new()
    {
        ["epa_1.5pct"] = (0.000091496, 1.016010261),
        ["epa_2pct"] = (0.001972641, 1.244459020),
        ["epa_2.5pct"] = (0.004618785, 1.421158057),
    };

    [Description("Ramsey's rule with the terms of EPA (2023): epa_1.5pct, epa_2pct or epa_2.5pct.")]
    public string? Rule { get; init; }

    [Description("A constant rate, as a share a year.")]
    [Range(-0.1, 0.5)]
    public double? Rate { get; init; }

    [Description("For Ramsey's rule, the pure rate of time preference, as a share a year.")]
    [Range(-0.1, 0.5)]
    public double? TimePreference { get; init; }

    [Description("For Ramsey's rule, the elasticity of marginal utility.")]
    [Range(0.0, 10.0)]
    public double? InequalityAversion { get; init; }

    [Description("Names the results 'varied', and not after the rate. A study that varies the rate sets it.")]
    public bool Varied { get; init; }

    public bool IsRamsey => Rate is null;

    /// <summary>The part of the rate that does not depend on growth.</summary>
    public double PureRate =>
        (Rule, Rate, TimePreference, InequalityAversion) switch
        {
            (not null, null, null, null) => Math.Exp(NamedRule.ContinuousRate) - 1,
            (null, not null, null, null) => Rate.Value,
            (null, null, not null, not null) => TimePreference.Value,
            _ => throw Error(
                "",
                "give either 'rate', or both 'time_preference' and 'inequality_aversion', or the name of a rule."
            ),
        };

    /// <summary>η; null for a constant rate.</summary>
    public double? Aversion => Rule is null ? InequalityAversion : NamedRule.Aversion;

    /// <summary>As it stands in the names of results.</summary>
    public string Label
    {
        get
        {
            if (Varied)
            {
                return "varied";
            }

            return Rule ?? (IsRamsey ? $"ramsey_{Percent}pct_{Aversion}" : $"{Percent}pct");
        }
    }

    private string Percent => $"{100 * PureRate:G6}";

    private (double ContinuousRate, double Aversion) NamedRule =>
        NamedRules.TryGetValue(Rule!, out var terms)
            ? terms
            : throw Error(
                "rule",
                $"there is no rule '{Rule}'. Choose {string.Join(", ", NamedRules.Keys)}, "
                    + """or write { "rate": 0.03 }."""
            );

    public override string ToString()
    {
        if (Varied)
        {
            return IsRamsey ? "by Ramsey's rule with the varied terms" : "at the varied rate";
        }

        if (Rule is not null)
        {
            return $"by {Rule} (Ramsey's rule with {100 * PureRate:G3}% and {Aversion:G4})";
        }

        return IsRamsey ? $"by Ramsey's rule with {Percent}% and {Aversion}" : $"at {Percent}%";
    }
}
