using System.Runtime.InteropServices;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Models;

/// <summary>Turns a module into operations, by watching what each of its phases touches in each period.</summary>
internal sealed class DependencyTracer(Component component, SlotAllocator allocator) : IAccessLog
{
    private readonly List<ModuleCall> _calls = [];

    // The slots that the call being traced has touched so far.
    private readonly List<int> _reads = [];
    private readonly List<int> _writes = [];

    /// <summary>
    /// The same by slot, since a phase over many labels touches too many for a search of those lists.
    /// </summary>
    private readonly Access[] _accesses = new Access[allocator.Count];

    [Flags]
    private enum Access : byte
    {
        None = 0,
        Read = 1,
        Write = 2,
    }

    /// <summary>The inputs that are read, and for each period whether they are read in it.</summary>
    public Dictionary<Input, bool[]> InputsRead { get; } = [];

    public HashSet<ParameterBase> ParametersRead { get; } = [];

    /// <summary>One call for each phase and period that writes something. A tracer serves once.</summary>
    public List<ModuleCall> Trace()
    {
        if (component.IsPlain)
        {
            TracePlainModule();
        }
        else
        {
            TraceGenericModule();
        }

        return _calls;
    }

    public void Read(Variable variable, int period)
    {
        (variable as RandomStream)?.ThrowIfUndeclared();
        int firstSlot = CheckedSlotOf(variable, period);
        if (variable is Input input)
        {
            RecordInputRead(input, period);
        }

        if (variable is ParameterBase parameter)
        {
            ParametersRead.Add(parameter);
        }

        // A study may set any number of a parameter list or a stream. A state list is represented by its first slot.
        int slotCount = variable is ParameterList or RandomStream ? variable.Width : Math.Min(variable.Width, 1);
        for (int slot = firstSlot; slot < firstSlot + slotCount; slot++)
        {
            if (_accesses[slot] == Access.None)
            {
                _accesses[slot] = Access.Read;
                _reads.Add(slot);
            }
        }
    }

    public void Write(Variable variable, int period)
    {
        int slot = CheckedSlotOf(variable, period);
        if (variable.Width == 0 || (_accesses[slot] & Access.Write) != 0)
        {
            return;
        }

        _accesses[slot] |= Access.Write;
        _writes.Add(slot);
        if (variable is Control)
        {
            _writes.AddRange(slot + Control.LowerBoundOffset, slot + Control.UpperBoundOffset);
            _reads.Add(slot + Control.DecisionOffset);
        }
    }

    private void RecordInputRead(Input input, int period)
    {
        ref bool[]? isRead = ref CollectionsMarshal.GetValueRefOrAddDefault(InputsRead, input, out _);
        isRead ??= new bool[component.Clock.Periods];
        isRead[period] = true;
    }

    /// <summary>Runs the phases on <see cref="Probe"/>, which reports each access to this tracer.</summary>
    private void TraceGenericModule()
    {
        IEnumerable<int> widths = component.Declarations.OfType<Variable>().Select(variable => variable.Width);
        int widest = widths.Append(Control.SlotsPerPeriod).Max();
        var scratch = new Probe[widest];

        int period = 0;
        Probe.Log = this;
        try
        {
            PhaseAction<Probe>[] phases = CompiledPhases.Compile<Probe>(component);
            for (; period < component.Clock.Periods; period++)
            {
                for (int phase = 0; phase < phases.Length; phase++)
                {
                    phases[phase](new Step<Probe>(scratch, component.Clock, period));
                    FinishCall(phase, period);
                }
            }
        }
        catch (SettingException error)
        {
            throw component.Choice.ErrorFor(error);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw ModuleFailure.Wrap(component, period, error);
        }
        finally
        {
            Probe.Log = null;
        }
    }

    /// <summary>A plain module cannot run on <see cref="Probe"/>, so its declarations say what it touches.</summary>
    private void TracePlainModule()
    {
        Clock clock = component.Clock;

        // These slots stand for the module's own state, and so keep its periods in order.
        int firstStateSlot = allocator.Allocate(clock.Periods, value: 0);
        for (int period = 0; period < clock.Periods; period++)
        {
            _writes.Add(firstStateSlot + period);
            if (period > 0)
            {
                _reads.Add(firstStateSlot + period - 1);
            }

            foreach (Variable variable in component.Declarations.OfType<Variable>())
            {
                RecordDeclaredAccess(variable, period);
            }

            FinishCall(phase: 0, period);
        }
    }

    private void RecordDeclaredAccess(Variable variable, int period)
    {
        bool isLastPeriod = period == component.Clock.Periods - 1;
        switch (variable)
        {
            case ParameterBase { IsSet: true }:
                Read(variable, period: 0);
                break;
            case RandomStream:
                Read(variable, period);
                break;
            case Control or StateList or Warning:
                throw component.Choice.Use.Error(
                    $"{component} is a plain module and cannot declare '{variable.Name}' "
                        + $"as a {variable.GetType().Name}. Derive it from GenericModule."
                );
            case Output output when output.Kind != QuantityKind.Scalar || isLastPeriod:
                Write(output, period);
                break;
            case Input input:
                ReadWithinReach(input, period);
                break;
        }
    }

    private void ReadWithinReach(Input input, int currentPeriod)
    {
        Clock clock = component.Clock;

        // Only the first period reads the whole run. Later ones depend on it through the module's state.
        bool readsWholeRun = input.Reach.HasFlag(Reach.Whole) && currentPeriod == 0;
        int lastPeriod = readsWholeRun ? clock.Periods : currentPeriod + 1;
        for (int period = currentPeriod - 1; period <= lastPeriod; period++)
        {
            if (input.CanRead(currentPeriod, period, clock))
            {
                Read(input, period);
            }
        }
    }

    private void FinishCall(int phase, int period)
    {
        if (_writes.Count > 0)
        {
            _calls.Add(new ModuleCall(component, phase, period, [.. _reads], [.. _writes]));
        }

        Forget(_reads);
        Forget(_writes);
    }

    private void Forget(List<int> slots)
    {
        foreach (int slot in slots)
        {
            // The slots of a plain module's state come after those that a module can touch.
            if (slot < _accesses.Length)
            {
                _accesses[slot] = Access.None;
            }
        }

        slots.Clear();
    }

    private int CheckedSlotOf(Variable variable, int period)
    {
        if (!variable.InUse || variable is Parameter { IsSet: false })
        {
            throw new InvalidOperationException($"it uses '{variable.Name}', which has no value. Set it.");
        }

        if (period < 0 || period >= component.Clock.Periods)
        {
            int year = component.Clock.Year(period);
            throw new InvalidOperationException($"it reads '{variable.Name}' of {year}, outside its periods.");
        }

        return variable.SlotOfPeriod(period);
    }
}
