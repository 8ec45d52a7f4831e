using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

/// <summary>A quantity, or one element of it, as a formula reads it: in its own unit, on the formula's step.</summary>
internal sealed class Operand
{
    private readonly int _step;
    private readonly int _firstYearWithSlot = int.MinValue;
    private readonly int _lastYearWithSlot = int.MaxValue;

    public Operand(Quantity source, QuantityKind kind, int step)
    {
        Source = source;
        Kind = kind;
        _step = step;
        if (source.Prescribed is not null && Kind != QuantityKind.Scalar)
        {
            _firstYearWithSlot = source.Clock.Start;
            _lastYearWithSlot = source.Clock.End - YearsOfValue + 1;
        }
    }

    public Quantity Source { get; }

    public QuantityKind Kind { get; }

    /// <summary>Set once the formula's module is configured.</summary>
    public Input Input { get; set; } = null!;

    /// <summary>How many years a value stands for: a flow is the mean over its period.</summary>
    private int YearsOfValue => Kind == QuantityKind.Flow ? _step : 1;

    /// <summary>A prescribed path is a flow if its unit is per year. A watt is, but forcing counts as a stock.</summary>
    public static QuantityKind KindOf(Quantity source)
    {
        if (source.Prescribed is null)
        {
            return source.Kind;
        }

        if (source.Prescribed.IsConstant)
        {
            return QuantityKind.Scalar;
        }

        bool isPerYear = Unit.Parse(source.Unit).Dimensions.GetValueOrDefault("yr") == -1 && !source.Unit.Contains('W');
        return isPerYear ? QuantityKind.Flow : QuantityKind.Stock;
    }

    /// <summary>False where prescribed values reach beyond the run, as a history does that a baseline is taken from.</summary>
    public bool HasSlotFor(int year) => year >= _firstYearWithSlot && year <= _lastYearWithSlot;

    public double ValueOutsideRun(int year)
    {
        double sum = 0;
        for (int offset = 0; offset < YearsOfValue; offset++)
        {
            sum += Source.Prescribed!.ValueIn(year + offset);
        }

        return sum / YearsOfValue;
    }

    /// <summary>Why the source has no value for the period that begins in a year; null if it has one.</summary>
    public Gap? FindGap(int year)
    {
        if (Kind == QuantityKind.Scalar)
        {
            return null;
        }

        if (Source.Prescribed is { } path)
        {
            int lastYear = year + YearsOfValue - 1;
            int needed = path.Covers(year) ? lastYear : year;
            return path.Covers(needed) ? null : new Gap(Source, needed);
        }

        int heldYears = Kind == QuantityKind.Flow ? Source.Clock.Step : 1;
        if (Source.Owner!.Formula is { } formula)
        {
            return formula.FindGap(Source, year, YearsOfValue, heldYears);
        }

        return year >= Source.Clock.Start && year < Source.Clock.End + heldYears ? null : new Gap(Source, year);
    }
}
