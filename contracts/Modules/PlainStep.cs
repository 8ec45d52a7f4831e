namespace CouplingEngine.Contracts;

/// <summary>One period of a <see cref="PlainModule"/>: its parameters, inputs and outputs, in its own units.</summary>
public readonly ref struct PlainStep
{
    /// <summary>A double holds this many bits exactly, for languages without long integers.</summary>
    private const int SeedBits = 53;

    private readonly Span<double> _values;
    private readonly Field?[] _fields;
    private readonly Action<string, double>? _progress;
    private readonly ICollection<string> _warnings;
    private readonly Dictionary<RandomStream, Random> _generators = [];

    internal PlainStep(
        Span<double> values,
        Field?[] fields,
        Clock clock,
        int period,
        ICollection<string> warnings,
        Action<string, double>? progress,
        CancellationToken cancellation
    )
    {
        _values = values;
        _fields = fields;
        _progress = progress;
        _warnings = warnings;
        Clock = clock;
        Period = period;
        Cancellation = cancellation;
    }

    /// <summary>The module's periods.</summary>
    public Clock Clock { get; }

    /// <summary>The number of this period, from 0.</summary>
    public int Period { get; }

    /// <summary>The year in which this period begins.</summary>
    public int Year => Clock.Year(Period);

    /// <summary>The length of a period in years.</summary>
    public int Years => Clock.Step;

    /// <summary>Whether this is period 0, in which the module starts afresh.</summary>
    public bool IsFirst => Period == 0;

    /// <summary>Whether no period follows.</summary>
    public bool IsLast => Period == Clock.Periods - 1;

    /// <summary>Signals that the run was cancelled. Work that takes more than a moment should watch it.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary><see cref="Report"/> as a delegate, for code that cannot hold a step.</summary>
    public Action<string, double> Progress => _progress ?? ((_, _) => { });

    /// <summary>A parameter.</summary>
    public double this[Parameter parameter]
    {
        get
        {
            if (!parameter.IsSet)
            {
                throw new InvalidOperationException($"The parameter '{parameter.Name}' has no value.");
            }

            return _values[parameter.Slot];
        }
    }

    /// <summary>A list of parameters.</summary>
    public ReadOnlySpan<double> this[ParameterList list] => _values.Slice(list.Slot, list.Count);

    /// <summary>A series in this period's year.</summary>
    public double this[Series series] => series[Year];

    /// <summary>An input in this period.</summary>
    public double this[Input input] => At(input, Period);

    /// <summary>An output or state in this period.</summary>
    public double this[Output output]
    {
        get => _values[SlotOf(output, Period, asField: false)];
        set => _values[SlotOf(output, Period, asField: false)] = value;
    }

    /// <summary>A port in the period before. There is none before the first.</summary>
    public double Previous(Port port) => At(port, Period - 1);

    /// <summary>An input in the period after; in the last period, in that period itself.</summary>
    public double Next(Input input) => At(input, Math.Min(Period + 1, Clock.Periods - 1));

    /// <summary>
    /// An input in any period within its <see cref="Input.Reach"/>, or an output in this or an earlier period.
    /// </summary>
    public double At(Port port, int period) => _values[SlotOf(port, period, asField: false)];

    /// <summary>A gridded input in this period.</summary>
    public Field Field(Input input) => FieldAt(input, Period);

    /// <summary>A gridded input in the period before.</summary>
    public Field PreviousField(Input input) => FieldAt(input, Period - 1);

    /// <summary>A gridded input in any period within its <see cref="Input.Reach"/>.</summary>
    public Field FieldAt(Input input, int period) => _fields[SlotOf(input, period, asField: true)]!;

    /// <summary>Gives a gridded output for this period.</summary>
    public void Write(Output output, Field field) => _fields[SlotOf(output, Period, asField: true)] = field;

    /// <summary>Shows the progress of long work, such as a spin-up, from 0 to 1.</summary>
    public void Report(string activity, double fraction) => _progress?.Invoke(activity, fraction);

    /// <summary>
    /// Says why this period's results may be wrong. Messages that differ only in their numbers count as one
    /// warning, which shows the first of them and the years.
    /// </summary>
    public void Warn(string message) => _warnings.Add(message);

    /// <inheritdoc cref="Step{T}.Normal"/>
    public double Normal(RandomStream stream) => _values[SlotOf(stream) + RandomStream.NormalOffset];

    /// <inheritdoc cref="Step{T}.Uniform"/>
    public double Uniform(RandomStream stream) => _values[SlotOf(stream) + RandomStream.UniformOffset];

    /// <summary>A stream's seed for this period, from 0 to 2^53 − 1, for a model's own generator.</summary>
    public long Seed(RandomStream stream)
    {
        // The uniform number is exact. The normal one may differ between machines in its last digit.
        ulong bits = BitConverter.DoubleToUInt64Bits(Uniform(stream));
        return (long)(SplitMix64.Hash(bits) >> (64 - SeedBits));
    }

    /// <summary>
    /// A stream's generator for any number of further numbers in this period. Asking again within the period gives the
    /// same generator, which goes on where it was. Do not keep it for a later period.
    /// </summary>
    public Random Random(RandomStream stream)
    {
        if (!_generators.TryGetValue(stream, out Random? generator))
        {
            generator = new StableRandom(Seed(stream));
            _generators.Add(stream, generator);
        }

        return generator;
    }

    /// <summary>Where a stream's numbers for this period begin.</summary>
    private int SlotOf(RandomStream stream)
    {
        stream.ThrowIfUndeclared();
        return stream.Slot + Period * stream.Stride;
    }

    /// <summary>Where a port is stored for a period, after checking that the module may use it there.</summary>
    private int SlotOf(Port port, int period, bool asField)
    {
        bool isField = port.Kind == QuantityKind.Field;
        if (asField != isField)
        {
            string usedAs = asField ? "field" : "number";
            throw new InvalidOperationException($"'{port.Name}' is declared as {port.Kind}, but used as a {usedAs}.");
        }

        if (!IsInReach(port, period) || !port.InUse)
        {
            throw new InvalidOperationException(
                $"'{port.Name}' of {Clock.Year(period)} is out of reach in {Year}. "
                    + "Read only periods that exist, and declare them in the input's Reach."
            );
        }

        return port.Slot + period * port.Stride;
    }

    private bool IsInReach(Port port, int period)
    {
        if (port is Input input)
        {
            return input.CanRead(Period, period, Clock);
        }

        return period >= 0 && period <= Period;
    }
}
