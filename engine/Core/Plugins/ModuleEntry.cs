namespace CouplingEngine.Core.Plugins;

/// <summary>A module that a plugin offers. Its code is not loaded until <paramref name="Create"/> is called.</summary>
public sealed record ModuleEntry(
    string Name,
    string Description,
    string? DefaultPreset,
    Plugin Plugin,
    Func<Module> Create
);
