namespace CouplingEngine.Core.External;

/// <summary>An external program could not answer. The message names it, and holds its last error output.</summary>
internal sealed class ExternalException(string message) : Exception(message);
