namespace CouplingEngine.Contracts;

/// <summary>Offers a module, which needs a parameterless constructor, to configs.</summary>
/// <param name="name">What a config writes after <c>use</c>, as <c>family.model</c>.</param>
/// <param name="description">One sentence, with the source by author and year.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ModuleAttribute(string name, string description) : Attribute
{
    /// <summary>What a config writes after <c>use</c>.</summary>
    public string Name { get; } = name;

    /// <summary>One sentence, with the source by author and year.</summary>
    public string Description { get; } = description;

    /// <summary>
    /// The preset where a config names none. Presets are files beside the plugin: <c>presets/MODULE/PRESET.json</c>.
    /// </summary>
    public string? Preset { get; set; }
}

/// <summary>
/// Marks a method <c>void Name&lt;T&gt;(Step&lt;T&gt; step) where T : struct, IReal&lt;T&gt;</c> that the engine calls
/// for every period.
/// </summary>
/// <remarks>
/// The engine observes what each phase reads and writes in each period, and orders the phases of all modules from
/// that. It iterates phases that need one another, and skips those that a study has no use for. A value is written by
/// one phase only. What a phase touches may depend on the period and on settings, but not on any number's value.
/// </remarks>
[AttributeUsage(AttributeTargets.Method)]
public sealed class PhaseAttribute : Attribute;
