namespace CouplingEngine.Core.Running;

/// <summary>
/// Marks a run that failed for the numbers it was given, such as a loop without a solution or NaN from a plain module.
/// Unlike a crash or a timeout, this leaves the run able to try other numbers.
/// </summary>
internal static class NumericalFailure
{
    public static RunException Create(string message) => new(message, new ArithmeticException(message));

    /// <summary>Whether an error is such a failure.</summary>
    public static bool IsCauseOf(RunException error) => error.InnerException is ArithmeticException;
}
