using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Models;

/// <summary>Turns a module into operations, by watching what each of its phases touches in each period.</summary>
internal sealed class DependencyTracer(Component component, SlotAllocator storage) : IAccessLog
{
    private readonly List<int> _reads = [],
        _writes = [];

    /// <summary>The periods in which each input is read.</summary>
    public Dictionary<Input, SortedSet<int>> InputsRead { get; } = [];

    public HashSet<ParameterBase> ParametersRead { get; } = [];

    public List<ModuleCall> Trace() => component.IsPlain ? TracePlain() : TraceGeneric();

    public void Read(Variable variable, int period)
    {
        int slot = SlotOf(variable, period);
        if (variable is Input input)
        {
            (InputsRead.GetValueOrDefault(input) ?? (InputsRead[input] = [])).Add(period);
        }

        if (variable is ParameterBase parameter)
        {
            ParametersRead.Add(parameter);
        }

        // A study may vary any one element of a parameter list.
        for (
            int last = slot + (variable is ParameterList ? variable.Width - 1 : 0);
            slot <= last && variable.Width > 0;
            slot++
        )
        {
            if (!_writes.Contains(slot) && !_reads.Contains(slot))
            {
                _reads.Add(slot);
            }
        }
    }

    public void Write(Variable variable, int period)
    {
        int slot = SlotOf(variable, period);
        if (_writes.Contains(slot) || variable.Width == 0)
        {
            return;
        }

        _writes.Add(slot);
        if (variable is Control)
        {
            _writes.AddRange(slot + Control.Lower, slot + Control.Upper);
            _reads.Add(slot + Control.Decision);
        }
    }

    private List<ModuleCall> TraceGeneric()
    {
        List<ModuleCall> calls = [];
        var scratch = new Probe[
            component
                .Declarations.OfType<Variable>()
                .Select(variable => variable.Width)
                .Append(Control.SlotsPerPeriod)
                .Max()
        ];
        int period = 0;
        Probe.Log = this;
        try
        {
            PhaseAction<Probe>[] phases = CompiledPhases.Of<Probe>(component);
            for (; period < component.Clock.Periods; period++)
            {
                for (int phase = 0; phase < phases.Length; phase++)
                {
                    phases[phase](new Step<Probe>(scratch, component.Clock, period));
                    Finish(calls, phase, period);
                }
            }
        }
        catch (SettingException error)
        {
            throw component.Choice.PlaceOf(error.Key).Error(error.Message);
        }
        catch (Exception error)
        {
            throw CompiledPhases.Failure(component, period, error);
        }
        finally
        {
            Probe.Log = null;
        }

        return calls;
    }

    private List<ModuleCall> TracePlain()
    {
        List<ModuleCall> calls = [];
        Clock clock = component.Clock;
        // These slots stand for the module's own state, and so keep its periods in order.
        int state = storage.Allocate(clock.Periods, 0);
        for (int period = 0; period < clock.Periods; period++)
        {
            _writes.Add(state + period);
            _reads.AddRange(period > 0 ? [state + period - 1] : []);
            foreach (Variable variable in component.Declarations.OfType<Variable>())
            {
                Touch(variable, period);
            }

            Finish(calls, 0, period);
        }

        return calls;
    }

    private void Touch(Variable variable, int now)
    {
        Clock clock = component.Clock;
        if (variable is ParameterBase { IsSet: true })
        {
            Read(variable, 0);
        }
        else if (variable is Control or StateList or Warning)
        {
            throw component.Choice.Use.Error(
                $"{component} is a plain module and cannot declare '{variable.Name}' as a {variable.GetType().Name}. Derive it from GenericModule."
            );
        }
        else if (variable is Output output && (output.Kind != QuantityKind.Scalar || now == clock.Periods - 1))
        {
            Write(output, now);
        }
        else if (variable is Input input)
        {
            // Later periods inherit the whole reach through the module's state.
            int span = input.Reach.HasFlag(Reach.Whole) && now == 0 ? clock.Periods : 1;
            foreach (
                int period in Enumerable.Range(now - 1, span + 2).Where(period => input.Reaches(now, period, clock))
            )
            {
                Read(input, period);
            }
        }
    }

    private void Finish(List<ModuleCall> calls, int phase, int period)
    {
        if (_writes.Count > 0)
        {
            calls.Add(new ModuleCall(component, phase, period, [.. _reads], [.. _writes]));
        }

        _reads.Clear();
        _writes.Clear();
    }

    private int SlotOf(Variable variable, int period) =>
        !variable.InUse || variable is Parameter { IsSet: false }
            ? throw new InvalidOperationException($"it uses '{variable.Name}', which has no value. Set it.")
        : period < 0 || period >= component.Clock.Periods
            ? throw new InvalidOperationException(
                $"it reads '{variable.Name}' of {component.Clock.Year(period)}, outside its periods."
            )
        : variable.Slot + period * variable.Stride;
}
