using CouplingEngine.Core.Models;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Folding;

/// <summary>
/// Divides a plan's body into the part to fold and a <i>world part</i>, such as a climate, that runs as it is. The
/// world part needs nothing from the other.
/// </summary>
internal sealed class PlanSplit
{
    /// <param name="mustFold">Chooses operations. All that follows from them is folded too.</param>
    public PlanSplit(Plan plan, Func<Operation, bool> mustFold)
    {
        var writtenByFolded = new SlotSet(plan.Model.InitialValues.Length);
        Dictionary<int, int> worldPositionOf = [];
        foreach (var (position, operation) in plan.Body.Index())
        {
            if (mustFold(operation) || writtenByFolded.Overlaps(operation.Reads))
            {
                Folded.Add(operation);
                FoldedPositions.Add(position);
                writtenByFolded.AddRange(operation.Writes);
            }
            else
            {
                Array.ForEach(operation.Writes, slot => worldPositionOf[slot] = position);
            }
        }

        if (worldPositionOf.Count > 0)
        {
            FindPassed(plan, worldPositionOf);
        }
    }

    public List<Operation> Folded { get; } = [];

    /// <summary>Where each of those stands in the plan's body.</summary>
    public List<int> FoldedPositions { get; } = [];

    /// <summary>
    /// What the world part writes and the folded part or a caller reads, with the position of its writer.
    /// </summary>
    public List<(int Slot, int Position)> Passed { get; } = [];

    public static bool HasDimensions(Operation operation) =>
        operation is TransferGroup
        || Plan.CallsIn([operation]).Any(call => call.Component.Choice.Reflected.HasDimensions);

    private void FindPassed(Plan plan, Dictionary<int, int> worldPositionOf)
    {
        IEnumerable<int> read = Folded.SelectMany(operation => operation.Reads);
        foreach (int slot in read.Concat(plan.Checks.SelectMany(check => check.Slots)).Concat(plan.Targets))
        {
            if (worldPositionOf.Remove(slot, out int position))
            {
                // An operation names only the first slot of a state list.
                int width = (plan.Model.FindOwner(slot)?.Variable as StateList)?.Length ?? 1;
                Passed.AddRange(Enumerable.Range(slot, width).Select(each => (each, position)));
            }
        }
    }
}
