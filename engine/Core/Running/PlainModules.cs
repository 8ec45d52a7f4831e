using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>The instances of plain modules that belong to one run, and the gridded fields that they exchange.</summary>
internal sealed class PlainModules(Model model) : IDisposable
{
    private readonly Dictionary<Component, Instance> _instances = [];
    private readonly Dictionary<(Component Component, int Period), List<string>> _warnings = [];
    private Field?[]? _fields;

    /// <summary>The warnings from the latest time that each period was computed.</summary>
    public IEnumerable<PlainWarning> Warnings
    {
        get
        {
            foreach (var ((component, period), texts) in _warnings)
            {
                foreach (string text in texts)
                {
                    yield return new PlainWarning(component, period, text);
                }
            }
        }
    }

    /// <summary>By slot. Allocated on first use, since most runs have no plain module.</summary>
    private Field?[] Fields => _fields ??= new Field?[model.InitialValues.Length];

    public Field? FieldAt(int slot) => _fields?[slot];

    /// <summary>Carries out a call of a plain module, or the transfer of a field.</summary>
    public void Execute(Operation operation, Span<double> values, ProgressMonitor monitor)
    {
        monitor.Cancellation.ThrowIfCancellationRequested();
        if (operation is Transfer transfer)
        {
            Fields[transfer.Writes[0]] = WeightedSumOfFields(transfer);
        }
        else if (operation is ModuleCall call)
        {
            Advance(call, values, monitor);
        }

        // A field's mean stands in its slot, so that a NaN in any cell is noticed like any other.
        foreach (int slot in operation.Writes)
        {
            if (Fields[slot] is { } field)
            {
                values[slot] = field.Mean();
            }
        }
    }

    /// <summary>The states of those components that have an instance in this run.</summary>
    public ModuleState[] Save(IEnumerable<Component> components) =>
        [.. components.Where(_instances.ContainsKey).Select(Save)];

    /// <summary>The states to which each pass of a loop returns.</summary>
    public ModuleState[] SaveBefore(Loop loop) => _instances.Count == 0 ? [] : Save(ComponentsStartedBefore(loop));

    public void Restore(ModuleState state, Span<double> values, ProgressMonitor monitor)
    {
        Component component = model.Components[state.Component];
        try
        {
            PlainModule module = PrepareInstance(component, state.Period);
            PlainStep step = CreateStep(component, state.Period, values, warnings: [], monitor);
            module.Restore(step, state.State);
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException))
        {
            throw ModuleFailure.Wrap(component, state.Period, error);
        }
    }

    public Dictionary<int, Field> SaveFields(Func<int, bool> isNeeded)
    {
        Dictionary<int, Field> saved = [];
        Field?[] fields = _fields ?? [];
        for (int slot = 0; slot < fields.Length; slot++)
        {
            Field? field = fields[slot];
            if (field is not null && isNeeded(slot))
            {
                saved.Add(slot, field);
            }
        }

        return saved;
    }

    public void RestoreFields(Dictionary<int, Field> fields)
    {
        foreach (var (slot, field) in fields)
        {
            Fields[slot] = field;
        }
    }

    public void Dispose()
    {
        foreach (Instance instance in _instances.Values)
        {
            (instance.Module as IDisposable)?.Dispose();
        }
    }

    /// <summary>The components of a loop whose first period is not part of it.</summary>
    private static IEnumerable<Component> ComponentsStartedBefore(Loop loop)
    {
        var callsByComponent = Plan.CallsIn([loop]).GroupBy(call => call.Component);
        return callsByComponent.Where(calls => calls.All(call => call.Period > 0)).Select(calls => calls.Key);
    }

    private void Advance(ModuleCall call, Span<double> values, ProgressMonitor monitor)
    {
        // The first slot stands for the module's state. Clearing the others exposes an output that it fails to write.
        foreach (int slot in call.Writes.AsSpan(1))
        {
            values[slot] = double.NaN;
            Fields[slot] = null;
        }

        List<string> warnings = [];
        _warnings[(call.Component, call.Period)] = warnings;

        PlainModule module = PrepareInstance(call.Component, call.Period);
        module.Advance(CreateStep(call.Component, call.Period, values, warnings, monitor));
    }

    private ModuleState Save(Component component)
    {
        var (module, period) = _instances[component];
        try
        {
            return new ModuleState(component.Index, period, module.Save());
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw ModuleFailure.Wrap(component, period, error);
        }
    }

    /// <summary>Finds or creates this run's instance of a component, and notes the period that it moves to.</summary>
    private PlainModule PrepareInstance(Component component, int period)
    {
        bool exists = _instances.TryGetValue(component, out Instance existing);
        PlainModule module = exists ? existing.Module : component.NewInstance();
        _instances[component] = new Instance(module, period);
        return module;
    }

    private PlainStep CreateStep(
        Component component,
        int period,
        Span<double> values,
        List<string> warnings,
        ProgressMonitor monitor
    )
    {
        return new PlainStep(values, Fields, component.Clock, period, warnings, monitor.Progress, monitor.Cancellation);
    }

    private Field WeightedSumOfFields(Transfer transfer)
    {
        Field first = Fields[transfer.Reads[0]]!;
        if (transfer.Weights is [1])
        {
            return first;
        }

        var sum = new double[first.Grid.Cells];
        foreach (var (slot, weight) in transfer.Reads.Zip(transfer.Weights))
        {
            Field source = Fields[slot]!;
            for (int cell = 0; cell < sum.Length; cell++)
            {
                sum[cell] += weight * source.Values[cell];
            }
        }

        return new Field(first.Grid, sum);
    }

    /// <summary>A module, with the period that it last computed or was restored to.</summary>
    private readonly record struct Instance(PlainModule Module, int Period);
}
