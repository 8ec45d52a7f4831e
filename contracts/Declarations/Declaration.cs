namespace CouplingEngine.Contracts;

/// <summary>
/// Something that a module declares by holding it in an instance field: a parameter, a setting, a port or a state.
/// </summary>
/// <remarks>
/// The name and unit of a port, and the unit of a parameter, may hold <c>{setting}</c>, which stands for the value of
/// that setting: <c>"trillion USD{price_year}/yr"</c>, <c>"concentration_{gas}"</c>.
/// </remarks>
public abstract class Declaration
{
    private protected Declaration(string name, string description)
    {
        Name = name;
        Description = description;
    }

    /// <summary>The key in a config, or the name of the quantity; in <c>snake_case</c>.</summary>
    public string Name { get; internal set; }

    /// <summary>One sentence for the module reference and for editors.</summary>
    public string Description { get; }

    /// <summary>
    /// True unless <see cref="Module.Configure"/> finds that the settings have no use for this declaration.
    /// A parameter or series that is not in use needs no value, and a port that is not in use is not wired.
    /// </summary>
    public bool InUse { get; set; } = true;

    /// <summary>The message that the module passed to <see cref="Warn"/>, if any.</summary>
    internal string? WarningText { get; private set; }

    /// <summary>Set for an element of an indexed declaration, and for its template.</summary>
    internal Indexed? Family { get; set; }

    /// <summary>Set for an element of an indexed declaration.</summary>
    internal string? Label { get; private set; }

    /// <summary>
    /// Raises a warning about the value, from <see cref="Module.Configure"/>. The engine adds the key's path.
    /// </summary>
    /// <param name="message">What may be wrong with the value, and the remedy.</param>
    public void Warn(string message) => WarningText = message;

    /// <summary>The element of a label, where this is the template of an indexed declaration.</summary>
    internal Declaration CopyFor(string label)
    {
        var element = (Declaration)MemberwiseClone();
        element.Name = $"{Name}[{label}]";
        element.Label = label;
        element.WarningText = null;
        return element;
    }
}
