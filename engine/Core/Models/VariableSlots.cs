namespace CouplingEngine.Core.Models;

/// <summary>Converts between the periods of a module's variable and the slots that hold them.</summary>
internal static class VariableSlots
{
    /// <summary>The slot of a period's value. For a list, it is the slot of the first element.</summary>
    public static int SlotOfPeriod(this Variable variable, int period) => variable.Slot + period * variable.Stride;

    /// <summary>The period that a slot belongs to. The variable must have a value for each period.</summary>
    public static int PeriodOfSlot(this Variable variable, int slot) => (slot - variable.Slot) / variable.Stride;

    /// <summary>The slot of each period of a clock.</summary>
    public static IEnumerable<int> SlotsOfPeriods(this Variable variable, Clock clock) =>
        Enumerable.Range(0, clock.Periods).Select(variable.SlotOfPeriod);
}
