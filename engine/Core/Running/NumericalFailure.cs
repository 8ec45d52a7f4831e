namespace CouplingEngine.Core.Running;

/// <summary>
/// A run that failed for the numbers it was given, such as a loop without a solution or NaN from a plain module. Unlike a
/// crash or a timeout, it leaves the run able to try other numbers.
/// </summary>
internal static class NumericalFailure
{
    public static RunException Of(string message) => new(message, new ArithmeticException(message));

    public static bool Caused(RunException error) => error.InnerException is ArithmeticException;
}
