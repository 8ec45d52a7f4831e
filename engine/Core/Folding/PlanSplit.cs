using CouplingEngine.Core.Models;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Folding;

/// <summary>
/// Divides a plan's body in two. The <i>indexed part</i> has the modules with dimensions and all that follows from them.
/// The <i>world part</i>, such as a climate, comes before it and needs nothing from it.
/// </summary>
internal sealed class PlanSplit
{
    public PlanSplit(Plan plan)
    {
        bool[] isIndexed = new bool[plan.Model.InitialValues.Length];
        Dictionary<int, int> worldPositionOf = [];
        foreach (var (position, operation) in plan.Body.Index())
        {
            if (HasDimensions(operation) || Array.Exists(operation.Reads, slot => isIndexed[slot]))
            {
                Indexed.Add(operation);
                IndexedPositions.Add(position);
                Array.ForEach(operation.Writes, slot => isIndexed[slot] = true);
            }
            else
            {
                Array.ForEach(operation.Writes, slot => worldPositionOf[slot] = position);
            }
        }

        var readers = Indexed.Select(operation => operation.Reads).Concat(plan.Checks.Select(check => check.Slots));
        foreach (int[] slots in readers.Append([.. plan.Targets]))
        {
            foreach (int slot in slots)
            {
                if (!isIndexed[slot] && worldPositionOf.Remove(slot, out int position))
                {
                    // An operation names only the first slot of a state list.
                    int width = (plan.Model.FindOwner(slot)?.Variable as StateList)?.Length ?? 1;
                    Passed.AddRange(Enumerable.Range(slot, width).Select(each => (each, position)));
                }
            }
        }
    }

    public List<Operation> Indexed { get; } = [];

    /// <summary>Where each of those stands in the plan's body.</summary>
    public List<int> IndexedPositions { get; } = [];

    /// <summary>What the world part writes and the indexed part or a caller reads, with the position of its writer.</summary>
    public List<(int Slot, int Position)> Passed { get; } = [];

    private static bool HasDimensions(Operation operation) =>
        operation is TransferGroup
        || Plan.CallsIn([operation]).Any(call => call.Component.Choice.Reflected.HasDimensions);
}
