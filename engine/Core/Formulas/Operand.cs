using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

/// <summary>A quantity, or one element of it, as a formula reads it: in its own unit, on the formula's step.</summary>
internal sealed class Operand
{
    private readonly int _step;
    private readonly int _firstYearWithSlot = int.MinValue;
    private readonly int _lastYearWithSlot = int.MaxValue;

    /// <summary>The years in which the first and the last period of a module's output begin.</summary>
    private YearRange _yearsOfOutput;

    public Operand(Quantity source, QuantityKind kind, int step)
    {
        Source = source;
        Kind = kind;
        _step = step;
        _yearsOfOutput = new YearRange(source.Clock.Start, source.Clock.End);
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

    /// <summary>
    /// A prescribed path is a flow if its unit is per year. A watt is, but forcing counts as a stock.
    /// </summary>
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

    /// <summary>
    /// False where prescribed values reach beyond the run, as a history does that a baseline is taken from.
    /// </summary>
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

        // Only a module's very last value is held through a longer period.
        var (first, last) = _yearsOfOutput;
        int lastYearNeeded = last == Source.Clock.End ? year : year + YearsOfValue - 1;
        return year >= first && lastYearNeeded < last + heldYears ? null : new Gap(Source, year);
    }

    /// <summary>A module may leave out an output at either end of its run, as it does a rate of growth.</summary>
    /// <returns>Whether it does.</returns>
    public bool KeepToWrittenYears(SlotSet writtenSlots)
    {
        if (Source.Owner is not { Formula: null } || Kind == QuantityKind.Scalar)
        {
            return false;
        }

        // A total is written wherever its parts are.
        Quantity written = Source.Parts.Count == 0 ? Source : Source.Parts[0];
        Clock clock = Source.Clock;
        bool IsWritten(int period) => writtenSlots.Contains(written.Slot(period));
        if (IsWritten(0) && IsWritten(clock.Periods - 1))
        {
            return false;
        }

        int[] years = [.. Enumerable.Range(0, clock.Periods).Where(IsWritten).Select(clock.Year)];
        _yearsOfOutput = years.Length == 0 ? new YearRange(int.MaxValue, 0) : new YearRange(years[0], years[^1]);
        return true;
    }
}
