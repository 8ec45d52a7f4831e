namespace CouplingEngine.Core.Models;

/// <summary>
/// Hands out the slots of one flat array that holds every number of a run, each period in a slot of its own.
/// Nothing is ever overwritten, so that any part of a run can be repeated without the rest.
/// </summary>
internal sealed class SlotAllocator
{
    private const int MostSlots = 50_000_000;
    private readonly List<double> _values = [];

    public int Count => _values.Count;

    public int Allocate(long count, double value = double.NaN)
    {
        if (Count + count > MostSlots)
        {
            throw new InputException(
                $"The model would hold more than {MostSlots:N0} numbers. Shorten the run, or lengthen its steps."
            );
        }

        _values.AddRange(Enumerable.Repeat(value, (int)count));
        return Count - (int)count;
    }

    public int Allocate(IEnumerable<double> values)
    {
        int first = Count;
        _values.AddRange(values);
        return first;
    }

    /// <summary>Places everything of a module but its inputs, which depend on the wiring.</summary>
    public void Place(Component component)
    {
        Clock clock = component.Clock;
        foreach (Variable variable in component.Declarations.OfType<Variable>())
        {
            variable.Stride = variable switch
            {
                ParameterBase or Port { Kind: QuantityKind.Scalar } or StateList { Constant: true } => 0,
                Control => Control.SlotsPerPeriod,
                _ => variable.Width,
            };
            variable.Slot = variable switch
            {
                Input => 0,
                ParameterBase parameter => Allocate(parameter.Values ?? []),
                _ => Allocate(Math.Max(variable.Width, (long)variable.Stride * clock.Periods)),
            };
            for (int period = 0; variable is Control control && period < clock.Periods; period++)
            {
                int slot = control.Slot + period * control.Stride;
                bool isFixed = control.Fixed?.Covers(clock.Year(period)) ?? false;
                (_values[slot + Control.IsDecided], _values[slot + Control.Decision]) = isFixed
                    ? (1, control.Fixed![clock.Year(period)])
                    : (0, 0);
            }
        }
    }

    public void Place(Connection connection)
    {
        Input input = connection.Input;
        (input.Slot, input.Stride) =
            connection.IsDirect ? (connection.Source!.Slot(0), connection.Source.Slot(1) - connection.Source.Slot(0))
            : connection.Source is null ? (Allocate(1, input.Default ?? double.NaN), 0)
            : (Allocate(input.Stride == 0 ? 1 : connection.Reader.Clock.Periods), input.Stride);
    }

    public double[] ToArray() => [.. _values];
}
