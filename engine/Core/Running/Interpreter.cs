using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

/// <summary>Carries out a list of operations on one array of numbers, without allocating.</summary>
internal sealed partial class Interpreter<T> : IDisposable
    where T : struct, IReal<T>
{
    private readonly Plan _plan;
    private readonly AlignedArray<T> _values;
    private readonly Dictionary<Component, PhaseAction<T>[]> _phases = [];
    private readonly Instruction[] _instructions;
    private readonly PlainModules _plainModules;

    /// <param name="values">The value that each slot starts with.</param>
    public Interpreter(Plan plan, IReadOnlyList<Operation> operations, double[] values)
    {
        _plan = plan;
        _values = new AlignedArray<T>(values.Length);
        Load(values);
        Independents = new T[plan.Independents.Count];
        Array.Fill(Independents, 0.0);
        _plainModules = new PlainModules(plan.Model);
        _instructions = [.. operations.Select(Compile)];
    }

    /// <summary>The value in each slot.</summary>
    public Span<T> Values => _values.Span;

    /// <summary>The value of each of the plan's independent variables.</summary>
    public T[] Independents { get; }

    public ProgressMonitor Monitor { get; set; }

    /// <summary>The values as doubles. Valid only where <typeparamref name="T"/> is <see cref="Float64"/>.</summary>
    public Span<double> Doubles => MemoryMarshal.Cast<T, double>(Values);

    public IEnumerable<PlainWarning> PlainWarnings => _plainModules.Warnings;

    public Field? FieldAt(int slot) => _plainModules.FieldAt(slot);

    /// <summary>Overwrites every slot.</summary>
    public void Load(double[] values)
    {
        for (int slot = 0; slot < values.Length; slot++)
        {
            Values[slot] = values[slot];
        }
    }

    /// <summary>Gives an independent variable a value, and its slot too unless an operation writes that.</summary>
    /// <param name="unmoved">The value of each slot without independent variables.</param>
    public void SetIndependent(int independent, T value, double[] unmoved)
    {
        Independents[independent] = value;
        if (!_plan.IsAppliedLater[independent])
        {
            var (slot, action) = _plan.Independents[independent];
            Values[slot] = action == VariableAction.Add ? unmoved[slot] + value : value;
        }
    }

    /// <summary>Carries out the operations from one position up to, and not including, another.</summary>
    public void Execute(int from, int until) => Execute(_instructions.AsSpan(from..until));

    /// <summary>Names the first value before a position that is infinite or NaN.</summary>
    public void ThrowIfNotFinite(int until)
    {
        foreach (Instruction instruction in _instructions.AsSpan(0, until))
        {
            ThrowIfNotFinite(instruction.Operation);
        }
    }

    public Dictionary<int, Field> SaveFields(Func<int, bool> isNeeded) => _plainModules.SaveFields(isNeeded);

    public ModuleState[] SaveModules(IEnumerable<Component> components) => _plainModules.Save(components);

    public void RestoreFields(Dictionary<int, Field> fields) => _plainModules.RestoreFields(fields);

    /// <summary>Restores plain modules. The numbers and the fields must be in place already.</summary>
    public void RestoreModules(ModuleState[] states)
    {
        foreach (ModuleState state in states)
        {
            _plainModules.Restore(state, Doubles, Monitor);
        }
    }

    public void Dispose() => _plainModules.Dispose();

    private Instruction Compile(Operation operation)
    {
        int[]? appliedAfter = _plan.AppliedAfter.Contains(operation) ? [.. _plan.AppliedAfter[operation]] : null;
        var instruction = new Instruction { Operation = operation, AppliedAfter = appliedAfter };
        if (operation is ModuleCall { Component.IsPlain: false } call)
        {
            PhaseAction<T> phase = PhasesOf(call.Component)[call.Phase];
            return instruction with { Phase = phase, Clock = call.Component.Clock, Period = call.Period };
        }

        if (operation is Loop loop)
        {
            return instruction with { Loop = new CompiledLoop(this, loop) };
        }

        return instruction;
    }

    private PhaseAction<T>[] PhasesOf(Component component)
    {
        if (!_phases.TryGetValue(component, out PhaseAction<T>[]? phases))
        {
            phases = CompiledPhases.Compile<T>(component);
            _phases[component] = phases;
        }

        return phases;
    }

    /// <summary>Carries out instructions, and names the module in any exception that comes from one.</summary>
    private void Execute(ReadOnlySpan<Instruction> instructions)
    {
        int current = 0;
        try
        {
            ExecuteEach(instructions, ref current);
        }
        catch (Exception error) when (IsUnexplained(error) && instructions[current].Operation is ModuleCall)
        {
            throw Explain(error, (ModuleCall)instructions[current].Operation);
        }
    }

    private static bool IsUnexplained(Exception error) =>
        error is not (RunException or InputException or OperationCanceledException);

    private static Exception Explain(Exception error, ModuleCall call)
    {
        if (error is SettingException refusal)
        {
            return call.Component.Choice.ErrorFor(refusal);
        }

        return ModuleFailure.Wrap(call.Component, call.Period, error);
    }

    // Kept apart from the exception handler, so that the compiler holds this loop's variables in registers.
    private void ExecuteEach(ReadOnlySpan<Instruction> instructions, ref int current)
    {
        Span<T> values = Values;
        for (int i = 0; i < instructions.Length; i++)
        {
            current = i;
            ref readonly Instruction instruction = ref instructions[i];
            if (instruction.Phase is { } phase)
            {
                phase(new Step<T>(values, instruction.Clock!, instruction.Period));
            }
            else if (instruction.Operation is Transfer { IsField: false } transfer)
            {
                Execute(transfer, values);
            }
            else
            {
                ExecuteOther(instruction);
            }

            if (instruction.AppliedAfter is { } independents)
            {
                ApplyIndependents(independents);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Execute(Transfer transfer, Span<T> values)
    {
        T sum = transfer.Weights[0] * values[transfer.Reads[0]];
        for (int term = 1; term < transfer.Weights.Length; term++)
        {
            sum += transfer.Weights[term] * values[transfer.Reads[term]];
        }

        values[transfer.Writes[0]] = sum;
    }

    /// <summary>The instructions that most runs do without.</summary>
    private void ExecuteOther(in Instruction instruction)
    {
        switch (instruction.Operation)
        {
            case Loop:
                instruction.Loop!.Solve();
                break;
            case TransferGroup group:
                foreach (Transfer transfer in group.Transfers)
                {
                    Execute(transfer, Values);
                }

                break;
            case InputChange change:
                change.Execute(Values);
                break;
            case OutputResponse response:
                response.Execute(Values);
                break;
            default:
                ExecutePlain(instruction.Operation);
                break;
        }
    }

    /// <summary>A call of a plain module, or the transfer of a field.</summary>
    private void ExecutePlain(Operation operation)
    {
        _plainModules.Execute(operation, Doubles, Monitor);
        try
        {
            ThrowIfNotFinite(operation);
        }
        catch (RunException notFinite)
        {
            throw NumericalFailure.Create(notFinite.Message);
        }
    }

    private void ApplyIndependents(int[] independents)
    {
        foreach (int index in independents)
        {
            var (slot, action) = _plan.Independents[index];
            Values[slot] = action == VariableAction.Add ? Values[slot] + Independents[index] : Independents[index];
        }
    }

    private void ThrowIfNotFinite(Operation operation)
    {
        foreach (int slot in operation.Writes)
        {
            double magnitude = T.Magnitude(Values[slot]);
            if (double.IsFinite(magnitude))
            {
                continue;
            }

            SlotOwner? owner = _plan.Model.FindOwner(slot);
            if (owner is not null && !IsBoundOfControl(owner.Variable, slot))
            {
                throw owner.Component.Formula?.ExplainNotFinite(Values, owner.Variable, owner.Year)
                    ?? NotFiniteError(owner, operation, magnitude);
            }
        }
    }

    /// <summary>A control's bounds follow its value in each period, and may well be infinite.</summary>
    private static bool IsBoundOfControl(Variable variable, int slot) =>
        variable is Control && (slot - variable.Slot) % variable.Stride != 0;

    private static RunException NotFiniteError(SlotOwner owner, Operation operation, double magnitude)
    {
        // An output that a plain module fails to write is NaN as well.
        string notANumber = owner.Component.IsPlain ? "NaN, or no value," : "NaN";
        string value = double.IsNaN(magnitude) ? notANumber : "an infinite value";
        int year = owner.Year ?? operation.Year;
        return new RunException(
            $"The {owner.Component} gave {value} for '{owner.Variable.Name}' in {year}. "
                + "Check its parameters and inputs."
        );
    }

    /// <summary>An operation with all that it needs looked up in advance.</summary>
    /// <param name="Phase">Set, with the clock and the period, for a call of a generic module.</param>
    /// <param name="AppliedAfter">The independent variables that act on what the operation writes, if any.</param>
    /// <param name="Loop">Set for a loop.</param>
    private readonly record struct Instruction(
        Operation Operation,
        PhaseAction<T>? Phase,
        Clock? Clock,
        int Period,
        int[]? AppliedAfter,
        CompiledLoop? Loop
    );
}
