namespace CouplingEngine.Studies.Heavy;

/// <summary>The part of a model that its free controls move.</summary>
internal sealed class ControlReach
{
    private readonly Model _model;

    /// <summary>In the order of a run, with each cycle as a loop.</summary>
    private readonly List<Operation> _moved = [];

    public ControlReach(Model model)
    {
        _model = model;
        Slots = [.. DecisionVariable.Candidates(model).Select(decision => decision.Slot)];
        foreach (Operation operation in new Scheduler(model, [.. model.Operations], ordersLoops: false).Order())
        {
            if (operation.Reads.Any(Slots.Contains))
            {
                _moved.Add(operation);
                Slots.UnionWith(operation.Writes);
            }
        }
    }

    public HashSet<int> Slots { get; }

    public Component[] PlainModules => [.. PlainCallsIn(_moved).Select(call => call.Component).Distinct()];

    /// <summary>The plain modules that lie on the way to some slots.</summary>
    public Component[] PlainModulesBefore(IEnumerable<int> targets)
    {
        SlotSet sources = _model.SourcesOf(targets);
        var needed = PlainCallsIn(_moved).Where(call => call.Writes.Any(sources.Contains));
        return [.. needed.Select(call => call.Component).Distinct()];
    }

    public bool IsInLoop(Component plain) => PlainCallsIn(_moved.OfType<Loop>()).Any(call => call.Component == plain);

    private static IEnumerable<ModuleCall> PlainCallsIn(IEnumerable<Operation> operations) =>
        Plan.CallsIn(operations).Where(call => call.Component.IsPlain);
}
