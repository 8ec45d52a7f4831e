namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// One way to discount. A loss t years after the pulse counts (1 + ρ)^−t (c_t/c_0)^−η times, where ρ is the pure rate,
/// η the inequality aversion, and c consumption per head without the pulse. A constant rate has no η.
/// </summary>
internal sealed class Discounting : ConfigSection
{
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
        (Rate, TimePreference, InequalityAversion) switch
        {
            (not null, null, null) => Rate.Value,
            (null, not null, not null) => TimePreference.Value,
            _ => throw Error("", "give either 'rate', or both 'time_preference' and 'inequality_aversion'."),
        };

    /// <summary>As it stands in the names of results.</summary>
    public string Label
    {
        get
        {
            if (Varied)
            {
                return "varied";
            }

            return IsRamsey ? $"ramsey_{Percent}pct_{InequalityAversion}" : $"{Percent}pct";
        }
    }

    private string Percent => $"{100 * PureRate:G6}";

    public override string ToString()
    {
        if (Varied)
        {
            return IsRamsey ? "by Ramsey's rule with the varied terms" : "at the varied rate";
        }

        return IsRamsey ? $"by Ramsey's rule with {Percent}% and {InequalityAversion}" : $"at {Percent}%";
    }
}
