namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// The values of one input or output of a heavy module that matter to a study, in the module's own periods and unit.
/// </summary>
/// <param name="Periods">Ascending. A scalar has period 0 alone.</param>
/// <param name="Offset">Where its first value stands among all the inputs, or all the outputs, of its group.</param>
internal sealed record PortPath(Component Component, Port Port, int[] Periods, int Offset)
{
    /// <summary>Whether the response is taken to be linear in the logarithm, as for a concentration.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>
    /// The index of the first value that is perturbed. An initial stock is not, since modules treat it specially.
    /// </summary>
    public int FirstFree { get; init; }

    /// <summary>
    /// Whether it is a flow that modules add up, so that one pulse in it acts as a lasting step does.
    /// </summary>
    public bool IsEmission =>
        Port.Kind == QuantityKind.Flow && Port.Name.StartsWith("emissions", StringComparison.Ordinal);

    public int Count => Periods.Length;

    public string Name => $"{Component.Name}.{Port.Name}";

    public IEnumerable<int> Slots => Periods.Select(Port.SlotOfPeriod);

    /// <summary>Where its values stand among those of its group.</summary>
    public Range Range => Offset..(Offset + Count);

    /// <summary>The same as a list.</summary>
    public int[] Positions => [.. Enumerable.Range(Offset, Count)];

    /// <summary>The positions at which a perturbation may begin.</summary>
    public int[] FreePositions => Positions[FirstFree..];

    public bool Contains(int position) => position >= Offset && position < Offset + Count;

    /// <summary>The year of a position among those of its group. A scalar output comes after the last period.</summary>
    public int YearAt(int position)
    {
        Clock clock = Component.Clock;
        bool isScalarOutput = Port is Output { Kind: QuantityKind.Scalar };
        return clock.Year(isScalarOutput ? clock.Periods : Periods[position - Offset]);
    }

    /// <summary>Its values among those of its group, as far as a run has computed them.</summary>
    public double[] KnownIn(double[] values) => [.. values[Range].TakeWhile(double.IsFinite)];

    /// <summary>A value after a change in the coordinate in which the response is linear.</summary>
    public double Shift(double value, double change) => IsLogarithmic ? value * Math.Exp(change) : value + change;

    /// <summary>The change in that coordinate from one value to another.</summary>
    public double Change(double from, double to) => IsLogarithmic ? Math.Log(to / from) : to - from;

    /// <summary>A change that counts as large: the mean size of the values, or 1 in the logarithm.</summary>
    /// <param name="values">All inputs of the group.</param>
    public double Scale(double[] values)
    {
        double meanSize = values[Range].Average(Math.Abs);
        return IsLogarithmic || meanSize == 0 ? 1 : meanSize;
    }
}
