namespace CouplingEngine.Core.Models;

/// <summary>The component and the variable that a slot belongs to.</summary>
/// <param name="Year">Null where one value serves all periods.</param>
internal sealed record SlotOwner(Component Component, Variable Variable, int? Year);

/// <summary>Finds the variable that a slot belongs to.</summary>
internal sealed class SlotOwners
{
    private readonly Stretches _ofInputs;
    private readonly Stretches _ofOthers;

    public SlotOwners(IEnumerable<Component> components, IEnumerable<AddedVariable> addedVariables)
    {
        var declared =
            from component in components
            from variable in component.Declarations.OfType<Variable>()
            select new Stretch(component, variable);
        Stretch[] all = [.. declared, .. addedVariables.Select(added => new Stretch(added.Component, added.Variable))];
        _ofInputs = new Stretches(all.Where(stretch => stretch.Variable is Input));
        _ofOthers = new Stretches(all.Where(stretch => stretch.Variable is not Input));
    }

    /// <summary>
    /// An input may share the slots of its source, so it counts as their owner only if nothing else does.
    /// </summary>
    public SlotOwner? Find(int slot)
    {
        if ((_ofOthers.Find(slot) ?? _ofInputs.Find(slot)) is not var (component, variable))
        {
            return null;
        }

        int? year = variable.Stride == 0 ? null : component.Clock.Year(variable.PeriodOfSlot(slot));
        return new SlotOwner(component, variable, year);
    }

    /// <summary>The slots of one variable.</summary>
    private sealed record Stretch(Component Component, Variable Variable)
    {
        public int Length => Math.Max(Variable.Width, Variable.Stride * Component.Clock.Periods);
    }

    private sealed class Stretches
    {
        private readonly Stretch[] _sorted;
        private readonly int[] _firstSlots;

        public Stretches(IEnumerable<Stretch> stretches)
        {
            _sorted = [.. stretches.Where(stretch => stretch.Length > 0).OrderBy(stretch => stretch.Variable.Slot)];
            _firstSlots = Array.ConvertAll(_sorted, stretch => stretch.Variable.Slot);
        }

        public Stretch? Find(int slot)
        {
            // A failed search returns the complement of the index of the next first slot.
            int found = Array.BinarySearch(_firstSlots, slot);
            int index = found >= 0 ? found : ~found - 1;
            return index >= 0 && slot < _firstSlots[index] + _sorted[index].Length ? _sorted[index] : null;
        }
    }
}
