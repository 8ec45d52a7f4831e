using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>The instances of plain modules that belong to one run, and the gridded fields that pass between them.</summary>
internal sealed class PlainModules(Model model) : IDisposable
{
    private readonly Dictionary<Component, (PlainModule Module, int Period)> _instances = [];
    private readonly Dictionary<(Component Module, int Period), List<string>> _warnings = [];
    private Field?[]? _fields;

    /// <summary>From the latest time that each period was computed.</summary>
    public IEnumerable<PlainWarning> Warnings =>
        _warnings.SelectMany(said =>
            said.Value.Select(text => new PlainWarning(said.Key.Module, said.Key.Period, text))
        );

    private Field?[] Fields => _fields ??= new Field?[model.Given.Length];

    public Field? FieldAt(int slot) => _fields?[slot];

    public void Execute(Operation operation, Span<double> values, ProgressMonitor monitor)
    {
        monitor.Cancellation.ThrowIfCancellationRequested();
        if (operation is Transfer transfer)
        {
            Fields[transfer.Writes[0]] = Blend(transfer);
        }
        else if (operation is ModuleCall { Component: var component, Period: var period })
        {
            // The first slot stands for the module's state. Clearing the others exposes an output that it fails to write.
            foreach (int slot in operation.Writes.AsSpan(1))
            {
                (values[slot], Fields[slot]) = (double.NaN, null);
            }

            List<string> warnings = _warnings[(component, period)] = [];
            Instance(component, period).Advance(StepOf(component, period, values, warnings, monitor));
        }

        // A field's mean stands in its slot, so that a NaN in any cell is noticed like any other.
        foreach (int slot in operation.Writes)
        {
            values[slot] = Fields[slot]?.Mean() ?? values[slot];
        }
    }

    public ModuleState[] Save(IEnumerable<Component> components) =>
        [.. components.Where(_instances.ContainsKey).Select(Save)];

    /// <summary>The states to which each sweep of a loop returns.</summary>
    public ModuleState[] SaveBefore(Loop loop) =>
        _instances.Count == 0
            ? []
            : Save(
                Plan.Calls([loop])
                    .GroupBy(call => call.Component)
                    .Where(calls => calls.Min(call => call.Period) > 0)
                    .Select(calls => calls.Key)
            );

    public void Restore(ModuleState state, Span<double> values, ProgressMonitor monitor)
    {
        Component component = model.Components[state.Component];
        try
        {
            Instance(component, state.Period)
                .Restore(StepOf(component, state.Period, values, [], monitor), state.State);
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException))
        {
            throw CompiledPhases.Failure(component, state.Period, error);
        }
    }

    public Dictionary<int, Field> SaveFields(Func<int, bool> isNeeded) =>
        Enumerable
            .Range(0, _fields?.Length ?? 0)
            .Where(slot => Fields[slot] is not null && isNeeded(slot))
            .ToDictionary(slot => slot, slot => Fields[slot]!);

    public void RestoreFields(Dictionary<int, Field> fields)
    {
        foreach (var (slot, field) in fields)
        {
            Fields[slot] = field;
        }
    }

    public void Dispose()
    {
        foreach (var (module, _) in _instances.Values)
        {
            (module as IDisposable)?.Dispose();
        }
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
            throw CompiledPhases.Failure(component, period, error);
        }
    }

    private PlainModule Instance(Component component, int period) =>
        (
            _instances[component] = (_instances.GetValueOrDefault(component).Module ?? component.NewInstance(), period)
        ).Module;

    private PlainStep StepOf(
        Component component,
        int period,
        Span<double> values,
        List<string> warnings,
        ProgressMonitor monitor
    ) => new(values, Fields, component.Clock, period, warnings, monitor.Progress, monitor.Cancellation);

    private Field Blend(Transfer transfer)
    {
        Field first = Fields[transfer.Reads[0]]!;
        if (transfer.Weights is [1])
        {
            return first;
        }

        double[] sum = new double[first.Grid.Cells];
        foreach (var (slot, weight) in transfer.Reads.Zip(transfer.Weights))
        {
            for (int cell = 0; cell < sum.Length; cell++)
            {
                sum[cell] += weight * Fields[slot]!.Values[cell];
            }
        }

        return new Field(first.Grid, sum);
    }
}
