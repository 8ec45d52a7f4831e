namespace CouplingEngine.Contracts;

/// <summary>One period of a <see cref="PlainModule"/>: its parameters, inputs and outputs, in its own units.</summary>
public readonly ref struct PlainStep
{
    private readonly Span<double> _values;
    private readonly Field?[] _fields;
    private readonly Action<string, double>? _progress;
    private readonly ICollection<string> _warnings;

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
        _warnings = warnings;
        _values = values;
        _fields = fields;
        _progress = progress;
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
    public double this[Parameter parameter] =>
        parameter.IsSet
            ? _values[parameter.Slot]
            : throw new InvalidOperationException($"The parameter '{parameter.Name}' has no value.");

    /// <summary>A list of parameters.</summary>
    public ReadOnlySpan<double> this[ParameterList list] => _values.Slice(list.Slot, list.Count);

    /// <summary>A series in this period's year.</summary>
    public double this[Series series] => series[Year];

    /// <summary>An input in this period.</summary>
    public double this[Input input] => At(input, Period);

    /// <summary>An output or state in this period.</summary>
    public double this[Output output]
    {
        get => _values[Locate(output, Period, field: false)];
        set => _values[Locate(output, Period, field: false)] = value;
    }

    /// <summary>A port in the period before. There is none before the first.</summary>
    public double Previous(Port port) => At(port, Period - 1);

    /// <summary>An input in the period after; in the last period, in that period itself.</summary>
    public double Next(Input input) => At(input, Math.Min(Period + 1, Clock.Periods - 1));

    /// <summary>An input in any period within its <see cref="Input.Reach"/>, or an output in this or an earlier period.</summary>
    public double At(Port port, int period) => _values[Locate(port, period, field: false)];

    /// <summary>A gridded input in this period.</summary>
    public Field Field(Input input) => FieldAt(input, Period);

    /// <summary>A gridded input in the period before.</summary>
    public Field PreviousField(Input input) => FieldAt(input, Period - 1);

    /// <summary>A gridded input in any period within its <see cref="Input.Reach"/>.</summary>
    public Field FieldAt(Input input, int period) => _fields[Locate(input, period, field: true)]!;

    /// <summary>Gives a gridded output for this period.</summary>
    public void Write(Output output, Field field) => _fields[Locate(output, Period, field: true)] = field;

    /// <summary>Shows the progress of long work, such as a spin-up, from 0 to 1.</summary>
    public void Report(string activity, double fraction) => _progress?.Invoke(activity, fraction);

    /// <summary>
    /// Says why this period's results are doubtful. Messages that differ only in their numbers count as one
    /// warning, which shows the first of them and the years.
    /// </summary>
    public void Warn(string message) => _warnings.Add(message);

    private int Locate(Port port, int period, bool field)
    {
        if (field != (port.Kind == QuantityKind.Field))
        {
            throw new InvalidOperationException(
                $"'{port.Name}' is declared as {port.Kind}, but used as a {(field ? "field" : "number")}."
            );
        }

        bool allowed = port is Input input ? input.CanRead(Period, period, Clock) : period >= 0 && period <= Period;
        return allowed && port.InUse
            ? port.Slot + period * port.Stride
            : throw new InvalidOperationException(
                $"'{port.Name}' of {Clock.Year(period)} is out of reach in {Year}. Read only periods that exist, and declare them in the input's Reach."
            );
    }
}
