namespace CouplingEngine.Contracts;

/// <summary>Thrown by a module whose settings are invalid. The engine adds the file and the JSON path.</summary>
/// <param name="key">The setting to change.</param>
/// <param name="message">What was found, and what would be accepted.</param>
public sealed class SettingException(string key, string message) : Exception(message)
{
    /// <summary>The setting to change.</summary>
    public string Key { get; } = key;
}
