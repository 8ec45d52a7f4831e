using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>What the value of an independent variable does to its slot.</summary>
internal enum VariableAction
{
    /// <summary>The slot takes the value, whatever the model would put there.</summary>
    Replace,

    /// <summary>The value is added to the slot's: as a pulse, or at zero to take a derivative by the slot.</summary>
    Add,

    /// <summary>The value is the decision for a control.</summary>
    Decide,
}

/// <summary>A number that a study sets from outside, run after run.</summary>
internal readonly record struct IndependentVariable(int Slot, VariableAction Action)
{
    public static IndependentVariable Replace(Quantity quantity, int period) =>
        new(quantity.Slot(period), VariableAction.Replace);

    /// <summary>Replaces what one module reads, in its own unit and on its own clock.</summary>
    public static IndependentVariable Replace(Connection connection, int period) =>
        new(connection.Input.SlotOfPeriod(period), VariableAction.Replace);

    public static IndependentVariable Add(Quantity quantity, int period) =>
        new(quantity.Slot(period), VariableAction.Add);

    public static IndependentVariable Decide(Quantity control, int period) =>
        new(control.Slot(period) + Control.DecisionOffset, VariableAction.Decide);
}
