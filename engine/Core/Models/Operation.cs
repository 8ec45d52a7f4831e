namespace CouplingEngine.Core.Models;

/// <summary>
/// A piece of a run, with the slots that it reads and writes. A state list is represented by its first slot.
/// </summary>
internal abstract class Operation(int year, int[] reads, int[] writes)
{
    public int Year { get; } = year;

    public int[] Reads { get; } = reads;

    public int[] Writes { get; } = writes;
}

/// <summary>One phase of a generic module, or the whole of a plain one, for one period.</summary>
internal sealed class ModuleCall(Component component, int phase, int period, int[] reads, int[] writes)
    : Operation(component.Clock.Year(period), reads, writes)
{
    public Component Component { get; } = component;

    /// <summary>The position in <see cref="ReflectedModule.Phases"/>; 0 for a plain module.</summary>
    public int Phase { get; } = phase;

    public int Period { get; } = period;
}

/// <summary>Fills an input's slot with a weighted sum of its source's slots, to change the step or the unit.</summary>
internal sealed class Transfer(int year, int[] sources, double[] weights, int target, bool isField)
    : Operation(year, sources, [target])
{
    /// <summary>One for each slot in <see cref="Operation.Reads"/>.</summary>
    public double[] Weights { get; } = weights;

    /// <summary>Whether the values are gridded fields, which are summed cell by cell.</summary>
    public bool IsField { get; } = isField;
}

/// <summary>
/// The transfers of all elements of an indexed input in one period. As one operation, they keep a plan as short as that
/// of a model without dimensions, and no loop guesses for the elements one by one.
/// </summary>
internal sealed class TransferGroup(Transfer[] transfers)
    : Operation(
        transfers[0].Year,
        reads: [.. transfers.SelectMany(transfer => transfer.Reads).Distinct()],
        writes: [.. transfers.SelectMany(transfer => transfer.Writes)]
    )
{
    public Transfer[] Transfers { get; } = transfers;
}
