namespace CouplingEngine.Core;

/// <summary>
/// Something that the user supplied cannot be used. The message names the place, the cause and the remedy.
/// </summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
