namespace CouplingEngine.Studies.SocialCost;

[Study("social_cost", "Adds a pulse to the emissions of any gas, and sums the discounted consumption that it costs.")]
internal sealed class SocialCostKeys : StudyKeys
{
    [Description("the years of the pulses. Each gives a social cost of its own, discounted to that year.")]
    public required int[] Years { get; init; }

    [Description(
        """the ways to discount: { "rate": 0.03 }, or { "time_preference": 0.015, "inequality_aversion": 1.45 } for Ramsey's rule."""
    )]
    public required Discounting[] Discount { get; init; }

    [Description("The quantity that gets the pulse; it decides the gas.")]
    public string Emissions { get; init; } = SharedQuantities.TotalEmissions;

    [Description("The size of the pulse.")]
    [Range(1e-12, 1e12)]
    public double Pulse { get; init; } = 1;

    [Description(
        "The unit of the pulse, by default a million tons of the gas. The cost is per ton of what this unit weighs."
    )]
    public string? Unit { get; init; }

    [Description("The flow of money that the pulse reduces.")]
    public string Consumption { get; init; } = SharedQuantities.Consumption;

    [Description(
        "In place of the fall of consumption: by name, quantities that are each a share of it lost, or a flow of money lost."
    )]
    public Dictionary<string, string> Losses { get; init; } = [];

    [Description("The population, for Ramsey's rule.")]
    public string Population { get; init; } = SharedQuantities.Population;

    [Description("The quantities whose response to the pulse is shown; by default the temperature.")]
    public string[]? Responses { get; init; }

    [Description("The last year whose losses count; by default the model's last.")]
    public int? Until { get; init; }

    public override IStudy Prepare(Case studyCase) => new SocialCostStudy(studyCase, this);

    public override IEnumerable<KeyValuePair<string, ConfigNode>> KeepNames(
        Case studyCase,
        IReadOnlyCollection<string> varied
    ) =>
        from place in Enumerable.Range(0, Discount.Length)
        let entry = $"study.discount[{place}]"
        where
            varied.Any(path => path != "study" && (Overrides.Encloses(entry, path) || Overrides.Encloses(path, entry)))
        select KeyValuePair.Create($"{entry}.varied", ConfigNode.Of(true, NodeOf("discount").Origin));

    /// <summary>The quantity over time that a key names.</summary>
    public Quantity Series(Model model, string key, string name) =>
        model.Require(ConfigNode.Of(name, NodeOf(key).Origin)) is { Kind: not QuantityKind.Scalar } series
            ? series
            : throw Error(
                key,
                $"'{name}' is one number for the whole run. Name a quantity that has a value in every period."
            );
}

/// <summary>A loss t years after the pulse counts (1 + ρ)^−t (c_t/c_0)^−η times, where c is consumption per head without the pulse.</summary>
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

    /// <summary>The part of the rate that does not depend on growth.</summary>
    public double PureRate =>
        (Rate, TimePreference, InequalityAversion) switch
        {
            ({ } rate, null, null) => rate,
            (null, { } rate, not null) => rate,
            _ => throw Error("", "give either 'rate', or both 'time_preference' and 'inequality_aversion'."),
        };

    /// <summary>As it stands in the names of results.</summary>
    public string Label =>
        Varied ? "varied"
        : Rate is null ? $"ramsey_{100 * PureRate:G6}pct_{InequalityAversion}"
        : $"{100 * PureRate:G6}pct";

    public override string ToString() =>
        (Varied, Rate) switch
        {
            (true, null) => "by Ramsey's rule with the varied terms",
            (true, _) => "at the varied rate",
            (false, null) => $"by Ramsey's rule with {100 * PureRate:G6}% and {InequalityAversion}",
            _ => $"at {100 * PureRate:G6}%",
        };
}
