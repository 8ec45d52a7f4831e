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
    private readonly PlainModules _plain;

    public Interpreter(Plan plan, IReadOnlyList<Operation> operations, double[] values)
    {
        _plan = plan;
        _values = new AlignedArray<T>(values.Length);
        Independents = new T[plan.Independents.Count];
        Array.Fill(Independents, 0.0);
        Load(values);
        _plain = new PlainModules(plan.Model);
        _instructions = [.. operations.Select(Compile)];
    }

    public Span<T> Values => _values.Span;

    public T[] Independents { get; }

    public ProgressMonitor Monitor { get; set; }

    /// <summary>The values, where <typeparamref name="T"/> is <see cref="Float64"/>.</summary>
    public Span<double> Doubles => MemoryMarshal.Cast<T, double>(Values);

    public Field? FieldAt(int slot) => _plain.FieldAt(slot);

    public IEnumerable<PlainWarning> PlainWarnings => _plain.Warnings;

    public void Load(double[] values)
    {
        for (int slot = 0; slot < values.Length; slot++)
        {
            Values[slot] = values[slot];
        }
    }

    public void Execute(int from, int until) => Execute(_instructions.AsSpan(from..until));

    /// <summary>Names the first value before a position that is infinite or NaN.</summary>
    public void ThrowIfNotFinite(int until)
    {
        foreach (Instruction instruction in _instructions.AsSpan(0, until))
        {
            ThrowIfNotFinite(instruction.Operation);
        }
    }

    public Dictionary<int, Field> SaveFields(Func<int, bool> isNeeded) => _plain.SaveFields(isNeeded);

    public ModuleState[] SaveModules(IEnumerable<Component> components) => _plain.Save(components);

    /// <summary>Restores fields and plain modules; the numbers must be in place already.</summary>
    public void Restore(Dictionary<int, Field> fields, ModuleState[] modules)
    {
        _plain.RestoreFields(fields);
        foreach (ModuleState module in modules)
        {
            _plain.Restore(module, Doubles, Monitor);
        }
    }

    public void Dispose() => _plain.Dispose();

    private Instruction Compile(Operation operation)
    {
        var call = operation as ModuleCall;
        PhaseAction<T>? phase = call is { Component: { IsPlain: false } component }
            ? (_phases.GetValueOrDefault(component) ?? (_phases[component] = CompiledPhases.Of<T>(component)))[
                call.Phase
            ]
            : null;
        return new Instruction(
            operation,
            phase,
            call?.Component.Clock,
            call?.Period ?? 0,
            _plan.AppliedAfter.Contains(operation) ? [.. _plan.AppliedAfter[operation]] : null,
            operation is Loop loop ? new CompiledLoop(this, loop) : null
        );
    }

    private void Execute(ReadOnlySpan<Instruction> instructions)
    {
        int current = 0;
        try
        {
            Execute(instructions, ref current);
        }
        catch (Exception error)
            when (error is not (RunException or InputException or OperationCanceledException)
                && instructions[current].Operation is ModuleCall call
            )
        {
            throw error is SettingException refused
                ? call.Component.Choice.PlaceOf(refused.Key).Error(error.Message)
                : CompiledPhases.Failure(call.Component, call.Period, error);
        }
    }

    // Apart from the handler above, so that the compiler keeps this loop in registers.
    private void Execute(ReadOnlySpan<Instruction> instructions, ref int current)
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
                T sum = transfer.Weights[0] * values[transfer.Reads[0]];
                for (int term = 1; term < transfer.Weights.Length; term++)
                {
                    sum += transfer.Weights[term] * values[transfer.Reads[term]];
                }

                values[transfer.Writes[0]] = sum;
            }
            else
            {
                ExecuteRare(instruction);
            }

            if (instruction.Independents is { } independents)
            {
                Apply(independents);
            }
        }
    }

    private void ExecuteRare(in Instruction instruction)
    {
        if (instruction.Loop is { } loop)
        {
            loop.Settle();
            return;
        }

        _plain.Execute(instruction.Operation, Doubles, Monitor);
        try
        {
            ThrowIfNotFinite(instruction.Operation);
        }
        catch (RunException notFinite)
        {
            throw NumericalFailure.Of(notFinite.Message);
        }
    }

    private void Apply(int[] independents)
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
            if (
                !double.IsFinite(magnitude)
                && _plan.Model.Identify(slot) is var (owner, variable, year)
                && !IsBound(variable, slot)
            )
            {
                string value = double.IsNaN(magnitude)
                    ? owner.IsPlain
                        ? "NaN, or no value,"
                        : "NaN"
                    : "an infinite value";
                throw new RunException(
                    $"The {owner} gave {value} for '{variable.Name}' in {year ?? operation.Year}. Check its parameters and inputs."
                );
            }
        }
    }

    private static bool IsBound(Variable variable, int slot) =>
        variable is Control && (slot - variable.Slot) % variable.Stride != 0;

    private readonly record struct Instruction(
        Operation Operation,
        PhaseAction<T>? Phase,
        Clock? Clock,
        int Period,
        int[]? Independents,
        CompiledLoop? Loop
    );
}
