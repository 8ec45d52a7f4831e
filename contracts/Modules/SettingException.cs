namespace CouplingEngine.Contracts;

/// <summary>A module's refusal of its settings. The engine adds the file and the JSON path.</summary>
/// <param name="key">The setting to change.</param>
/// <param name="message">What was found, and what would do.</param>
public sealed class SettingException(string key, string message) : Exception(message)
{
    /// <summary>The setting to change.</summary>
    public string Key { get; } = key;
}
