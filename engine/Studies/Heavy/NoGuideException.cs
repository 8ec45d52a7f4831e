namespace CouplingEngine.Studies.Heavy;

/// <summary>The response model cannot lead to an optimum. The message says why, and what the user can do.</summary>
/// <param name="differencesMayHelp">Whether the modules seem smooth, so that finite differences can take over.</param>
internal sealed class NoGuideException(string message, bool differencesMayHelp = false) : Exception(message)
{
    public bool DifferencesMayHelp { get; } = differencesMayHelp;
}
