namespace CouplingEngine.Core.Running;

/// <summary>A run stopped part of the way. Any run of an equal plan, on any machine, can continue from it.</summary>
/// <param name="Fields">Those that are still needed, by slot.</param>
public sealed record Snapshot(
    int Position,
    double[] Values,
    double[] Independents,
    Dictionary<int, Field> Fields,
    ModuleState[] Modules
);

/// <summary>What a plain module saved after a period.</summary>
public sealed record ModuleState(int Component, int Period, byte[] State);
