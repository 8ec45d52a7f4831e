namespace CouplingEngine.Studies.SocialCost;

/// <summary>The measure of how well off people are.</summary>
internal enum EquityBasis
{
    Consumption,
    Income,
}

/// <summary>The <c>equity</c> of a social-cost study.</summary>
internal sealed class EquityKeys : ConfigSection
{
    /// <summary>As a reference: the mean of all people.</summary>
    public const string World = "World";

    [Description("What is compared per head: consumption, or income before damages.")]
    public EquityBasis Basis { get; init; }

    [Description("The dimension within whose labels all people count alike; by default that of the consumption.")]
    public string? Level { get; init; }

    [Description("whose dollar counts once, such as USA, or World for that of a person with the world's mean.")]
    public required string Reference { get; init; }
}
