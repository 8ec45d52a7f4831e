using System.Runtime.CompilerServices;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>
/// Orders operations so that each follows those it reads from, early years first. Cycles are found as strongly
/// connected components (Tarjan 1972) and become loops.
/// </summary>
/// <param name="ordersLoops">
/// False leaves the operations of a loop in no order and without tears, which is much quicker for a large one.
/// </param>
internal sealed class Scheduler(Model model, HashSet<Operation> needed, bool ordersLoops = true)
{
    /// <summary>The stack index of an operation that has its place in the order: above any real one.</summary>
    private const int Scheduled = int.MaxValue;

    /// <summary>The operations that are visited and not yet scheduled.</summary>
    private readonly List<Operation> _stack = [];

    /// <summary>For each visited operation, its index in the stack, or <see cref="Scheduled"/>.</summary>
    private readonly Dictionary<Operation, int> _stackIndices = new(needed.Count);

    private readonly List<Operation> _order = new(needed.Count);

    public List<Operation> Order()
    {
        foreach (Operation operation in model.Operations.Where(needed.Contains))
        {
            Visit(operation);
        }

        return _order;
    }

    /// <summary>Schedules an operation after its sources, unless it is part of a cycle that is still open.</summary>
    /// <returns>The lowest stack index that the operation depends on, or <see cref="Scheduled"/>.</returns>
    private int Visit(Operation operation)
    {
        if (_stackIndices.TryGetValue(operation, out int knownIndex))
        {
            return knownIndex;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        int index = _stack.Count;
        _stackIndices[operation] = index;
        _stack.Add(operation);

        int lowestIndex = Scheduled;
        foreach (int slot in operation.Reads)
        {
            Operation? writer = model.WriterOf(slot);
            if (writer is not null && needed.Contains(writer))
            {
                lowestIndex = Math.Min(lowestIndex, Visit(writer));
            }
        }

        // The operation belongs to a cycle that began with one lower on the stack.
        if (lowestIndex < index)
        {
            return lowestIndex;
        }

        bool beginsCycle = lowestIndex != Scheduled;
        _order.Add(beginsCycle ? BuildLoop(_stack[index..]) : operation);
        while (_stack.Count > index)
        {
            _stackIndices[_stack[^1]] = Scheduled;
            _stack.RemoveAt(_stack.Count - 1);
        }

        return Scheduled;
    }

    private Loop BuildLoop(List<Operation> cycle) =>
        ordersLoops ? new LoopBuilder(model, cycle, IsScheduled).Build() : new Loop([.. cycle], tears: []);

    private bool IsScheduled(Operation operation) => _stackIndices.GetValueOrDefault(operation) == Scheduled;
}
