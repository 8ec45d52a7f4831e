namespace CouplingEngine.Core.Models;

/// <summary>
/// Hands out the slots of one flat array that holds every number of a run, each period in a slot of its own.
/// Nothing is ever overwritten, so that any part of a run can be repeated without the rest.
/// </summary>
internal sealed class SlotAllocator
{
    /// <summary>400 MB for one run on doubles.</summary>
    private const int MaxSlots = 50_000_000;

    private readonly List<double> _values = [];

    /// <summary>Adds slots that all start with one value, and returns the first.</summary>
    public int Allocate(long count, double value = double.NaN)
    {
        if (_values.Count + count > MaxSlots)
        {
            throw new InputException(
                $"The model would hold more than {MaxSlots:N0} numbers. Shorten the run, or lengthen its steps."
            );
        }

        return Allocate(Enumerable.Repeat(value, (int)count));
    }

    /// <summary>Adds a slot for each value, and returns the first.</summary>
    public int Allocate(IEnumerable<double> values)
    {
        int firstSlot = _values.Count;
        _values.AddRange(values);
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
                ParameterBase parameter => Allocate(parameter.Values ?? []),
                _ => Allocate(slotCount),
            };

            if (variable is Control control)
            {
                StoreFixedDecisions(control, clock);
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
    public double[] ToArray() => [.. _values];

    /// <summary>The distance between a variable's periods; 0 where one value serves them all.</summary>
    private static int StrideOf(Variable variable) =>
        variable switch
        {
            ParameterBase or Port { Kind: QuantityKind.Scalar } or StateList { Constant: true } => 0,
            Control => Control.SlotsPerPeriod,
            _ => variable.Width,
        };

    /// <summary>Marks the periods in which the config fixes a control as decided, and the others as open.</summary>
    private void StoreFixedDecisions(Control control, Clock clock)
    {
        for (int period = 0; period < clock.Periods; period++)
        {
            int slot = control.SlotOfPeriod(period);
            int year = clock.Year(period);
            bool isFixed = control.FixedValues is not null && control.FixedValues.Covers(year);
            _values[slot + Control.IsDecidedOffset] = isFixed ? 1 : 0;
            _values[slot + Control.DecisionOffset] = isFixed ? control.FixedValues![year] : 0;
        }
    }
}
