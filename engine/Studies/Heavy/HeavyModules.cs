using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// The modules without gradients that lie between the controls and what a study asks about. The master and every
/// worker derive the same from the config, and no heavy module runs for that.
/// </summary>
internal sealed class HeavyModules
{
    private DecisionVariable[]? _decisions;

    private HeavyModules(Model model, int[] targets, ControlReach reach, Component[] heavy)
    {
        Model = model;
        IsInLoop = heavy.Any(reach.IsInLoop);
        Component[] movedPlain = reach.PlainModules;

        // In a loop the groups run apart from the rest, so between them they have to give all results.
        List<Component[]> memberships = HeavyGrouping.Find(Model, heavy, IsInLoop ? movedPlain : heavy);
        IEnumerable<Quantity> reported = IsInLoop ? Model.Quantities : PricedQuantitiesOf(Model);
        SlotSet sources = Model.SourcesOf(targets.Concat(Model.SlotsOf(reported)));

        HeavyGroup GroupOf(Component[] members)
        {
            HashSet<int> usedSlots = [.. targets, .. ReadOutside(members, sources)];
            return new HeavyGroup(Model, members, reach.Slots, usedSlots);
        }

        Groups = [.. memberships.Select(GroupOf)];
        Surrogates = new SurrogateBuilder(Model, Groups, movedPlain);
    }

    public Model Model { get; }

    /// <summary>Upstream groups come first.</summary>
    public HeavyGroup[] Groups { get; }

    /// <summary>
    /// Whether a heavy module's results act on inputs that it has already read, as when it reads whole paths. A run of
    /// the whole model would then repeat that module many times.
    /// </summary>
    public bool IsInLoop { get; }

    public SurrogateBuilder Surrogates { get; }

    /// <summary>Variables that set the outputs of all groups, so that a plan does without the heavy modules.</summary>
    public IEnumerable<IndependentVariable> PrescribedOutputs =>
        OutputSlots.Select(slot => new IndependentVariable(slot, VariableAction.Replace));

    private IEnumerable<int> OutputSlots => Groups.SelectMany(group => group.OutputSlots);

    /// <summary>Null if every module between the controls and the targets has gradients.</summary>
    public static HeavyModules? Find(Model model, IEnumerable<int> targets)
    {
        if (!model.HasPlainModules)
        {
            return null;
        }

        var reach = new ControlReach(model);
        Component[] heavy = reach.PlainModulesBefore(targets);
        return heavy.Length == 0 ? null : new HeavyModules(model, [.. targets], reach, heavy);
    }

    public DecisionVariable[] Decisions(ProgressMonitor monitor) =>
        _decisions ??= DecisionVariable.All(Model, monitor, skippedSlots: OutputSlots);

    public IEnumerable<IndependentVariable> Policy(ProgressMonitor monitor) =>
        Decisions(monitor).Select(decision => decision.Independent);

    /// <summary>What prices are computed from, and the controls, whose bounds are.</summary>
    private static IEnumerable<Quantity> PricedQuantitiesOf(Model model)
    {
        string[] names = [SharedQuantities.Consumption, SharedQuantities.TotalEmissions];
        return model.Quantities.Where(quantity => names.Contains(quantity.Name)).Concat(model.Controls());
    }

    /// <summary>The slots that other operations than the members' read, on the way to some sources.</summary>
    private IEnumerable<int> ReadOutside(Component[] members, SlotSet sources)
    {
        bool IsOfMember(Operation operation) =>
            members.Contains(
                operation is ModuleCall call ? call.Component : Model.OwnerOf(operation.Writes[0]).Component
            );

        var needed = Model.Operations.Where(operation => operation.Writes.Any(sources.Contains));
        return needed.Where(operation => !IsOfMember(operation)).SelectMany(operation => operation.Reads);
    }
}
