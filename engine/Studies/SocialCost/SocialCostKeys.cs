namespace CouplingEngine.Studies.SocialCost;

[Study("social_cost", "Adds a pulse to the emissions of any gas, and sums the discounted consumption that it costs.")]
internal sealed class SocialCostKeys : StudyKeys
{
    [Description("the years of the pulses. Each gives a social cost of its own, discounted to that year.")]
    public required int[] Years { get; init; }

    [Description(
        """the ways to discount: a rule such as "epa_2pct", { "rate": 0.03 }, """
            + """or { "time_preference": 0.015, "inequality_aversion": 1.45 } for Ramsey's rule."""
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
        "In place of the fall of consumption: "
            + "by name, quantities that are each a share of it lost, or a flow of money lost."
    )]
    public Dictionary<string, string> Losses { get; init; } = [];

    [Description("The population, for Ramsey's rule.")]
    public string Population { get; init; } = SharedQuantities.Population;

    [Description("The quantities whose response to the pulse is shown; by default the temperature.")]
    public string[]? Responses { get; init; }

    [Description("The last year whose losses count; by default the model's last.")]
    public int? Until { get; init; }

    [Description("The year in whose prices the costs are reported; by default that of the consumption.")]
    [Range(1000, 9999)]
    public int? PriceYear { get; init; }

    [Description("Price levels by year, or a file of them, for 'price_year'. By default the US GDP deflator.")]
    public ConfigNode? Deflator { get; init; }

    [Description("Weighs each country's or region's loss by how poor it is.")]
    public EquityKeys? Equity { get; init; }

    public override IStudy Prepare(Case studyCase) => new SocialCostStudy(studyCase, this);

    /// <summary>
    /// Results are named after their discount rate, so a rate that an outer study varies needs another name.
    /// </summary>
    public override IEnumerable<KeyValuePair<string, ConfigNode>> KeepNames(
        Case studyCase,
        IReadOnlyCollection<string> varied
    )
    {
        for (int index = 0; index < Discount.Length; index++)
        {
            string entry = $"study.discount[{index}]";
            if (varied.Any(path => path != "study" && Overlap(entry, path)))
            {
                yield return KeyValuePair.Create($"{entry}.varied", ConfigNode.Of(true, NodeOf("discount").Origin));
            }
        }
    }

    /// <summary>The quantity over time that a key names.</summary>
    public Quantity RequireSeries(Model model, string key, string name)
    {
        Quantity quantity = model.Require(ConfigNode.Of(name, NodeOf(key).Origin));
        if (quantity.Kind == QuantityKind.Scalar)
        {
            throw Error(
                key,
                $"'{name}' is one number for the whole run. Name a quantity that has a value in every period."
            );
        }

        return quantity;
    }

    private static bool Overlap(string path, string other) =>
        Overrides.Encloses(path, other) || Overrides.Encloses(other, path);
}
