using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CouplingEngine.Contracts;

/// <summary>
/// One period of a <see cref="GenericModule"/>: its parameters, inputs, outputs and states, in its own units.
/// </summary>
/// <typeparam name="T">The engine's number type.</typeparam>
public readonly ref struct Step<T>
    where T : struct, IReal<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // The run's array is held as a reference and a length, since a span would make a step too large to pass cheaply.
    private readonly ref T _firstSlot;
    private readonly int _slotCount;

    internal Step(Span<T> values, Clock clock, int period)
    {
        _firstSlot = ref MemoryMarshal.GetReference(values);
        _slotCount = values.Length;
        Clock = clock;
        Period = period;
    }

    /// <summary>The module's periods.</summary>
    public Clock Clock { get; }

    /// <summary>The number of this period, from 0.</summary>
    public int Period { get; }

    /// <summary>The year in which this period begins.</summary>
    public int Year => Clock.Year(Period);

    /// <summary>The length of a period in years.</summary>
    public int Years => Clock.Step;

    /// <summary>Whether this is period 0, in which stocks take their initial values.</summary>
    public bool IsFirst => Period == 0;

    /// <summary>Whether no period follows.</summary>
    public bool IsLast => Period == Clock.Periods - 1;

    private Span<T> Values
    {
        [MethodImpl(Inline)]
        get => MemoryMarshal.CreateSpan(ref _firstSlot, _slotCount);
    }

    /// <summary>A parameter.</summary>
    public T this[Parameter parameter]
    {
        [MethodImpl(Inline)]
        get => Values[SlotToRead(parameter, 0)];
    }

    /// <summary>A list of parameters.</summary>
    public ReadOnlySpan<T> this[ParameterList list]
    {
        [MethodImpl(Inline)]
        get => Values.Slice(SlotToRead(list, 0), list.Count);
    }

    /// <summary>A series in this period's year.</summary>
    public double this[Series series] => series[Year];

    /// <summary>An input in this period.</summary>
    public T this[Input input]
    {
        [MethodImpl(Inline)]
        get => Values[SlotToRead(input, Period)];
    }

    /// <summary>An output or state in this period. A scalar is written in one period only.</summary>
    public T this[Output output]
    {
        [MethodImpl(Inline)]
        get => Values[SlotToRead(output, Period)];
        [MethodImpl(Inline)]
        set => Values[SlotToWrite(output, Period)] = value;
    }

    /// <summary>A state list in this period, to read.</summary>
    public ReadOnlySpan<T> this[StateList list]
    {
        [MethodImpl(Inline)]
        get => Values.Slice(SlotToRead(list, Period), list.Length);
    }

    /// <summary>A state list in this period, to fill completely.</summary>
    [MethodImpl(Inline)]
    public Span<T> Write(StateList list) => Values.Slice(SlotToWrite(list, Period), list.Length);

    /// <summary>A port in the period before. There is none before the first.</summary>
    [MethodImpl(Inline)]
    public T Previous(Port port) => At(port, Period - 1);

    /// <summary>A state list in the period before. There is none before the first.</summary>
    [MethodImpl(Inline)]
    public ReadOnlySpan<T> Previous(StateList list) => Values.Slice(SlotToRead(list, Period - 1), list.Length);

    /// <summary>A port in the period after; in the last period, in that period itself.</summary>
    public T Next(Port port) => At(port, Math.Min(Period + 1, Clock.Periods - 1));

    /// <summary>A port in any period.</summary>
    [MethodImpl(Inline)]
    public T At(Port port, int period) => Values[SlotToRead(port, period)];

    /// <summary>An optional parameter, or <paramref name="derived"/> where it has no value.</summary>
    [MethodImpl(Inline)]
    public T Or(Parameter parameter, T derived) => parameter.IsSet ? this[parameter] : derived;

    /// <summary>
    /// The decision of this period: the value that the config fixes, else the one that a study tries between the
    /// bounds, else <paramref name="guess"/> moved inside them. Bounds that differ must not depend on any control.
    /// </summary>
    public T Choose(Control control, T min, T max, T guess)
    {
        int slot = SlotToWrite(control, Period);
        Values[slot + Control.LowerBoundOffset] = min;
        Values[slot + Control.UpperBoundOffset] = max;

        T isDecided = Values[slot + Control.IsDecidedOffset];
        T decision = Values[slot + Control.DecisionOffset];
        T boundedGuess = T.Min(T.Max(guess, min), max);
        T value = T.Select(isDecided, decision, boundedGuess);
        Values[slot] = value;
        return value;
    }

    /// <summary>Raises a warning for this period if <paramref name="excess"/> is above zero.</summary>
    public void Warn(Warning warning, T excess) => Values[SlotToWrite(warning, Period)] = excess;

    /// <summary>A stream's standard normal number for this period. Asking again gives the same number.</summary>
    [MethodImpl(Inline)]
    public T Normal(RandomStream stream) => Values[SlotToRead(stream, Period) + RandomStream.NormalOffset];

    /// <summary>
    /// A stream's uniform number for this period: between 0 and 1, both excluded, and independent of
    /// <see cref="Normal"/>. Asking again gives the same number.
    /// </summary>
    [MethodImpl(Inline)]
    public T Uniform(RandomStream stream) => Values[SlotToRead(stream, Period) + RandomStream.UniformOffset];

    // While a phase is traced on Probe, these two log the access in place of finding a slot.
    // The tests of T cost nothing: the compiler keeps one branch for each number type.
    [MethodImpl(Inline)]
    private static int SlotToRead(Variable variable, int period)
    {
        if (typeof(T) == typeof(Probe))
        {
            Probe.Log!.Read(variable, period);
            return 0;
        }

        return variable.Slot + period * variable.Stride;
    }

    [MethodImpl(Inline)]
    private static int SlotToWrite(Variable variable, int period)
    {
        if (typeof(T) == typeof(Probe))
        {
            Probe.Log!.Write(variable, period);
            return 0;
        }

        return variable.Slot + period * variable.Stride;
    }
}
