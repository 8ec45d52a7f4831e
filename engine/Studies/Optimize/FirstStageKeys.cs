namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// The keys under <c>first</c>: an optimization that comes before the main one and fixes one control for it.
/// </summary>
internal sealed class FirstStageKeys : ConfigSection
{
    [Description("what differs in the first optimization, written like a case.")]
    public required ConfigNode With { get; init; }

    [Description("the control that keeps the values of the first optimization.")]
    public required string Keep { get; init; }

    [Description("The last year in which it keeps them.")]
    public int Until { get; init; } = int.MaxValue;
}
