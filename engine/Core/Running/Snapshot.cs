namespace CouplingEngine.Core.Running;

/// <summary>A run stopped part of the way. Any run of an equal plan, on any machine, can continue from it.</summary>
/// <param name="Position">How many of the plan's operations are done.</param>
/// <param name="Values">The number in each slot.</param>
/// <param name="Levers">
/// The value of each of the plan's independent variables. The name is released, also on the wire.
/// </param>
/// <param name="Fields">The gridded fields that are still needed, by slot.</param>
/// <param name="Modules">The states of the plain modules.</param>
public sealed record Snapshot(
    int Position,
    double[] Values,
    double[] Levers,
    Dictionary<int, Field> Fields,
    ModuleState[] Modules
);

/// <summary>What a plain module saved after a period.</summary>
/// <param name="Component">The module's position among those of the model.</param>
/// <param name="Period">The last period that it computed.</param>
/// <param name="State">Bytes that only the module itself can read.</param>
public sealed record ModuleState(int Component, int Period, byte[] State);
