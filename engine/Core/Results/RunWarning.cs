namespace CouplingEngine.Core.Results;

/// <summary>A reason why a result may be wrong. The run goes on, and the warning is kept with its results.</summary>
/// <param name="Cause">What is at fault, without years or values. Warnings of one cause are shown as one line.</param>
/// <param name="Message">Whole sentences that name the key or quantity, the effect, and the remedy.</param>
public sealed record RunWarning(string Cause, string Message)
{
    /// <summary>How many of a study's runs raised it. The message is that of the first.</summary>
    public int Runs { get; init; } = 1;

    /// <summary>This warning, headed by the name of the run that raised it, such as "Draw 17".</summary>
    internal RunWarning RaisedIn(string run) => this with { Message = $"{run}: {Message}" };
}
