namespace CouplingEngine.Core;

/// <summary>
/// A run that had valid input could not go on. The message names the module and the year where there are any.
/// </summary>
public sealed class RunException(string message, Exception? cause = null) : Exception(message, cause);
