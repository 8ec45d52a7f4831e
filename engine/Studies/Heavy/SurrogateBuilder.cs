namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Builds a <i>surrogate</i>: the model with a response model in place of each heavy group. It has the same quantities
/// and slots, and exact gradients, so solvers and prices work on it as on any other model.
/// </summary>
internal sealed class SurrogateBuilder
{
    private readonly Model _model;
    private readonly HeavyGroup[] _groups;
    private readonly List<Operation> _lightOperations;
    private readonly List<AddedVariable> _changeVariables = [];

    /// <param name="movedPlain">Every plain module that the controls move, also those that no group holds.</param>
    public SurrogateBuilder(Model model, HeavyGroup[] groups, Component[] movedPlain)
    {
        _model = model;
        _groups = groups;
        _lightOperations = FindLightOperations(movedPlain);
        ChangeSlots = [.. groups.Select(group => group.Inputs.SelectMany(AllocateChanges).ToArray())];
    }

    /// <summary>For each group and input value, the slot of its change from the anchor.</summary>
    public int[][] ChangeSlots { get; }

    /// <param name="responses">One for each group.</param>
    public Model Build(IReadOnlyList<GroupResponse> responses)
    {
        List<Operation> operations = [.. _lightOperations];
        foreach (var (index, group) in _groups.Index())
        {
            operations.AddRange(InputChanges(group, responses[index], ChangeSlots[index]));
            operations.AddRange(OutputResponses(group, responses[index], ChangeSlots[index]));
        }

        return _model.WithOperations(operations, [.. _changeVariables]);
    }

    private static IEnumerable<Operation> InputChanges(HeavyGroup group, GroupResponse response, int[] changeSlots)
    {
        foreach (var (position, slot) in group.InputSlots.Index())
        {
            PortPath path = group.InputAt(position);
            double anchor = response.Anchor.Inputs[position];
            yield return new InputChange(
                path.YearAt(position),
                slot,
                changeSlots[position],
                anchor,
                path.IsLogarithmic
            );
        }
    }

    /// <summary>An output reads only the changes that move it, so a causal module brings no loop.</summary>
    private static IEnumerable<Operation> OutputResponses(HeavyGroup group, GroupResponse response, int[] changeSlots)
    {
        foreach (PortPath path in group.Outputs)
        {
            foreach (int position in path.Positions)
            {
                double[] slopes = response.Slopes[position];
                int[] causes = [.. Enumerable.Range(0, slopes.Length).Where(input => slopes[input] != 0)];
                yield return new OutputResponse(
                    path.YearAt(position),
                    Array.ConvertAll(causes, input => changeSlots[input]),
                    Array.ConvertAll(causes, input => slopes[input]),
                    group.OutputSlots[position],
                    response.Anchor.Outputs[position],
                    response.Curvatures[position],
                    response.SumsAtAnchor[position]
                );
            }
        }
    }

    private int[] AllocateChanges(PortPath path)
    {
        int firstFreeSlot = _model.InitialValues.Length + _changeVariables.Sum(added => added.Component.Clock.Periods);
        var change = AddedVariable.Create(path.Component, $"change of {path.Port.Name}", firstFreeSlot);
        _changeVariables.Add(change);
        return [.. path.Periods.Select(change.Variable.SlotOfPeriod)];
    }

    /// <summary>All operations but the plain ones, and those that need a value which no response model gives.</summary>
    private List<Operation> FindLightOperations(Component[] movedPlain)
    {
        HashSet<int> respondingSlots = [.. _groups.SelectMany(group => group.OutputSlots)];
        ILookup<int, Operation> readers = _model
            .Operations.SelectMany(operation => operation.Reads, (operation, slot) => (operation, slot))
            .ToLookup(read => read.slot, read => read.operation);

        HashSet<Operation> dropped = [];
        var plainCalls = Plan.CallsIn(_model.Operations).Where(call => movedPlain.Contains(call.Component));
        var pending = new Stack<Operation>(plainCalls);
        while (pending.TryPop(out Operation? operation))
        {
            if (!dropped.Add(operation))
            {
                continue;
            }

            var lostSlots = operation.Writes.Where(slot => !respondingSlots.Contains(slot));
            foreach (Operation reader in lostSlots.SelectMany(slot => readers[slot]))
            {
                pending.Push(reader);
            }
        }

        return [.. _model.Operations.Where(operation => !dropped.Contains(operation))];
    }
}
