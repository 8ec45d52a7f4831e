namespace CouplingEngine.Core.Models;

/// <summary>A piece of a run, with the slots that it reads and writes. A state list is represented by its first slot.</summary>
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

    public int Phase { get; } = phase;

    public int Period { get; } = period;
}

/// <summary>Fills an input's slot with a weighted sum of its source's, for another step or unit.</summary>
internal sealed class Transfer(int year, int[] sources, double[] weights, int target, bool isField)
    : Operation(year, sources, [target])
{
    public double[] Weights { get; } = weights;

    public bool IsField { get; } = isField;
}
