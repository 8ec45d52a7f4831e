namespace CouplingEngine.Core.Models;

/// <summary>A variable that no module declares, with slots after all others and on the clock of a component.</summary>
internal sealed record AddedVariable(Component Component, Variable Variable)
{
    /// <summary>One number for each of the component's periods.</summary>
    public static AddedVariable Create(Component component, string name, int firstSlot) =>
        new(component, new State(name, unit: "1", description: "") { Slot = firstSlot, Stride = 1 });
}
