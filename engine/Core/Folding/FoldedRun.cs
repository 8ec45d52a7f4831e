using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CouplingEngine.Core.Numbers;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Folding;

/// <summary>
/// A <see cref="FoldedComputation"/> with storage, for one thread. A register holds several groups of lanes, so that
/// each instruction is read once for all of them.
/// </summary>
internal sealed class FoldedRun<T>(FoldedComputation computation, ProgressMonitor monitor) : IDisposable
    where T : struct, IReal<T>, ILanes<T>
{
    public const int Groups = 8;

    private readonly FoldedProgram _program = computation.Program;
    private readonly Run<T>? _world = computation.WorldPlan is { } plan ? new(plan, monitor) : null;
    private readonly AlignedArray<T> _storage = new(computation.Program.RegisterCount * Groups);

    private Span<Register> Registers => MemoryMarshal.Cast<T, Register>(_storage.Span);

    /// <summary>The value of an argument in each lane of each group, to be set.</summary>
    public Span<double> Argument(int argument) =>
        MemoryMarshal.Cast<T, double>((Span<T>)Registers[_program.Inputs[argument]]);

    public T Result(int result, int group) => Registers[_program.Results[result]][group];

    public void Evaluate()
    {
        for (int group = 0; _world is not null && group < Groups; group++)
        {
            RunWorld(_world, group);
        }

        Execute();
    }

    public void Dispose() => _world?.Dispose();

    private void RunWorld(Run<T> world, int group)
    {
        Span<Register> registers = Registers;
        int input = computation.ArgumentCount;
        foreach (WorldEvaluation evaluation in computation.Evaluations)
        {
            foreach (var (independent, value) in evaluation.Settings)
            {
                world.Set(independent, ValueOf(value, group));
            }

            world.Evaluate();
            foreach (int slot in evaluation.Slots)
            {
                registers[_program.Inputs[input++]][group] = world[slot];
            }
        }
    }

    private T ValueOf(Symbol setting, int group)
    {
        if (setting.IsConstant)
        {
            return setting.Offset;
        }

        int argument = setting.Node - FoldedComputation.FirstArgumentNode;
        return setting.Factor * Registers[_program.Inputs[argument]][group] + setting.Offset;
    }

    // A block of draws is one call, so there are too few for the runtime to notice that this is hot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Execute()
    {
        Span<Register> registers = Registers;
        foreach (ref readonly Instruction step in _program.Instructions.AsSpan())
        {
            ref Register target = ref registers[step.Target];
            if (step.Function == Function.Linear)
            {
                Sum(ref target, registers, step.First, step.Second);
                continue;
            }

            ref Register x = ref registers[step.First];
            ref Register y = ref registers[step.Second];
            switch (step.Function)
            {
                case Function.Multiply:
                    Apply<Product>(ref target, ref x, ref y);
                    break;
                case Function.Min:
                    Apply<Smaller>(ref target, ref x, ref y);
                    break;
                case Function.Max:
                    Apply<Larger>(ref target, ref x, ref y);
                    break;
                default:
                    ExecuteOther(step.Function, ref target, ref x, ref y, ref registers[step.Third]);
                    break;
            }
        }
    }

    /// <summary>The eight sums are independent of one another, which keeps the processor's multipliers busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sum(ref Register target, Span<Register> registers, int constantTerm, int end)
    {
        double[] weights = _program.TermWeights;
        int[] operands = _program.TermRegisters;
        T constant = weights[constantTerm];
        T sum0 = constant,
            sum1 = constant,
            sum2 = constant,
            sum3 = constant;
        T sum4 = constant,
            sum5 = constant,
            sum6 = constant,
            sum7 = constant;
        for (int term = constantTerm + 1; term < end; term++)
        {
            T weight = weights[term];
            ref Register operand = ref registers[operands[term]];
            sum0 = T.MultiplyAdd(weight, operand[0], sum0);
            sum1 = T.MultiplyAdd(weight, operand[1], sum1);
            sum2 = T.MultiplyAdd(weight, operand[2], sum2);
            sum3 = T.MultiplyAdd(weight, operand[3], sum3);
            sum4 = T.MultiplyAdd(weight, operand[4], sum4);
            sum5 = T.MultiplyAdd(weight, operand[5], sum5);
            sum6 = T.MultiplyAdd(weight, operand[6], sum6);
            sum7 = T.MultiplyAdd(weight, operand[7], sum7);
        }

        (target[0], target[1], target[2], target[3]) = (sum0, sum1, sum2, sum3);
        (target[4], target[5], target[6], target[7]) = (sum4, sum5, sum6, sum7);
    }

    /// <summary>The function is a type, so that each gets a loop of its own without a call in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Apply<TFunction>(ref Register target, ref Register x, ref Register y)
        where TFunction : struct, IBinary
    {
        for (int group = 0; group < Groups; group++)
        {
            target[group] = TFunction.Of(x[group], y[group]);
        }
    }

    /// <summary>The functions that are slow or rare enough for a choice in each group not to matter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ExecuteOther(
        Function function,
        ref Register target,
        ref Register x,
        ref Register y,
        ref Register z
    )
    {
        for (int group = 0; group < Groups; group++)
        {
            target[group] = function switch
            {
                Function.Divide => x[group] / y[group],
                Function.Pow => T.Pow(x[group], y[group]),
                Function.Exp => T.Exp(x[group]),
                Function.ExpM1 => T.ExpM1(x[group]),
                Function.Log => T.Log(x[group]),
                Function.Sqrt => T.Sqrt(x[group]),
                Function.Abs => T.Abs(x[group]),
                Function.Select => T.Select(x[group], y[group], z[group]),
                _ => throw new ArgumentOutOfRangeException(nameof(function)),
            };
        }
    }

    private interface IBinary
    {
        static abstract T Of(T x, T y);
    }

    private readonly struct Product : IBinary
    {
        public static T Of(T x, T y) => x * y;
    }

    private readonly struct Smaller : IBinary
    {
        public static T Of(T x, T y) => T.Min(x, y);
    }

    private readonly struct Larger : IBinary
    {
        public static T Of(T x, T y) => T.Max(x, y);
    }

    [InlineArray(Groups)]
    private struct Register
    {
        private T _firstGroup;
    }
}
