namespace CouplingEngine.Core.Models;

/// <summary>
/// Hands out the slots of one flat array that holds every number of a run, each period in a slot of its own.
/// Nothing is ever overwritten, so that any part of a run can be repeated without the rest.
/// Slots are only counted until <see cref="ToArray"/>, so that too large a model is refused before it takes memory.
/// </summary>
internal sealed class SlotAllocator
{
    /// <summary>400 MB for one run on doubles.</summary>
    private const int MaxSlots = 50_000_000;

    /// <summary>The starting values of each stretch of slots, in order. They are not computed yet.</summary>
    private readonly List<IEnumerable<double>> _stretches = [];

    private readonly List<(Control Control, Clock Clock)> _controls = [];

    /// <summary>How many slots there are so far.</summary>
    public int Count { get; private set; }

    /// <summary>Adds slots that all start with one value, and returns the first.</summary>
    public int Allocate(long count, double value = double.NaN)
    {
        CheckRoomFor(count);
        return Allocate((int)count, Enumerable.Repeat(value, (int)count));
    }

    /// <summary>Adds a slot for each of <paramref name="count"/> values, and returns the first.</summary>
    public int Allocate(int count, IEnumerable<double> values)
    {
        CheckRoomFor(count);
        int firstSlot = Count;
        _stretches.Add(values);
        Count += count;
        return firstSlot;
    }

    /// <summary>Gives slots to all of a module's variables but its inputs, which depend on the wiring.</summary>
    public void PlaceVariables(Component component)
    {
        Clock clock = component.Clock;
        foreach (Variable variable in component.Declarations.OfType<Variable>())
        {
            variable.Stride = StrideOf(variable);
            long slotCount = Math.Max(variable.Width, (long)variable.Stride * clock.Periods);
            variable.Slot = variable switch
            {
                Input => 0,
                ParameterBase parameter => AllocateValuesOf(parameter),
                _ => Allocate(slotCount),
            };

            if (variable is Control control)
            {
                _controls.Add((control, clock));
            }
        }
    }

    /// <summary>An input shares its source's slots, or has one for its default, or has its own for transfers.</summary>
    public void PlaceInput(Connection connection)
    {
        Input input = connection.Input;
        Quantity? source = connection.Source;
        if (source is null)
        {
            input.Slot = Allocate(count: 1, input.Default ?? double.NaN);
            input.Stride = 0;
        }
        else if (connection.IsDirect)
        {
            input.Slot = source.Slot(0);
            input.Stride = source.Slot(1) - source.Slot(0);
        }
        else
        {
            int slotCount = input.Stride == 0 ? 1 : connection.Reader.Clock.Periods;
            input.Slot = Allocate(slotCount);
        }
    }

    /// <summary>The value of each slot before a run.</summary>
    public double[] ToArray()
    {
        double[] values = new double[Count];
        int slot = 0;
        foreach (double value in _stretches.SelectMany(stretch => stretch))
        {
            values[slot++] = value;
        }

        foreach (var (control, clock) in _controls)
        {
            StoreFixedDecisions(values, control, clock);
        }

        return values;
    }

    private int AllocateValuesOf(ParameterBase parameter)
    {
        double[] values = [.. parameter.Values ?? []];
        return Allocate(values.Length, values);
    }

    private void CheckRoomFor(long count)
    {
        if (Count + count > MaxSlots)
        {
            throw new InputException(
                $"The model would hold more than {MaxSlots:N0} numbers. Shorten the run, or lengthen its steps."
            );
        }
    }

    /// <summary>The distance between a variable's periods; 0 where one value serves them all.</summary>
    private static int StrideOf(Variable variable) =>
        variable switch
        {
            ParameterBase or Port { Kind: QuantityKind.Scalar } or StateList { Constant: true } => 0,
            Control => Control.SlotsPerPeriod,
            _ => variable.Width,
        };

    /// <summary>Marks the periods in which the config fixes a control as decided, and the others as open.</summary>
    private static void StoreFixedDecisions(double[] values, Control control, Clock clock)
    {
        for (int period = 0; period < clock.Periods; period++)
        {
            int slot = control.SlotOfPeriod(period);
            int year = clock.Year(period);
            bool isFixed = control.FixedValues is not null && control.FixedValues.Covers(year);
            values[slot + Control.IsDecidedOffset] = isFixed ? 1 : 0;
            values[slot + Control.DecisionOffset] = isFixed ? control.FixedValues![year] : 0;
        }
    }
}
