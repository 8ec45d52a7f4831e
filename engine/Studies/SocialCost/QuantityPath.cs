namespace CouplingEngine.Studies.SocialCost;

/// <summary>Reads a quantity in some years, whatever its own step.</summary>
internal sealed class QuantityPath
{
    /// <summary>Year after year, the slots of which that year's value is a weighted sum.</summary>
    private readonly WeightedSlot[] _terms;

    /// <summary>Where each year's terms begin, and where the last year's end.</summary>
    private readonly int[] _starts;

    /// <param name="step">The years over which a flow is averaged.</param>
    /// <param name="factor">Multiplies every value, as for another unit.</param>
    public QuantityPath(
        Model model,
        Quantity quantity,
        int[] years,
        int step,
        ConfigNode errorLocation,
        double factor = 1
    )
    {
        List<WeightedSlot> terms = new(years.Length);
        _starts = new int[years.Length + 1];
        for (int index = 0; index < years.Length; index++)
        {
            if (!TryAddTerms(years[index]))
            {
                throw errorLocation.Error(
                    $"'{quantity.FullName}' has no value in {years[index]}. "
                        + $"Let its module run from {years[0]} to {years[^1]}, or change 'years' or 'until'."
                );
            }

            _starts[index + 1] = terms.Count;
        }

        _terms = [.. terms];

        bool TryAddTerms(int year)
        {
            Clock clock = quantity.Clock;
            if (clock.Step == step && clock.PeriodOf(year) is { } samePeriod)
            {
                return TryAddTerm(samePeriod, weight: 1);
            }

            bool isCovered = year >= clock.Start && year < clock.End + Math.Max(clock.Step, step);
            return isCovered && Resample(quantity, year, step).TrueForAll(term => TryAddTerm(term.Period, term.Weight));
        }

        bool TryAddTerm(int period, double weight)
        {
            terms.Add(new WeightedSlot(quantity.Slot(period), factor * weight));
            return model.HasValue(quantity, period);
        }
    }

    public int[] Slots => Array.ConvertAll(_terms, term => term.Slot);

    /// <summary>The value in one of the years, by its position.</summary>
    /// <param name="slots">The values of a run.</param>
    public T At<T>(ReadOnlySpan<T> slots, int year)
        where T : struct, IReal<T>
    {
        T sum = 0;
        for (int term = _starts[year]; term < _starts[year + 1]; term++)
        {
            sum += _terms[term].Weight * slots[_terms[term].Slot];
        }

        return sum;
    }

    public void Read<T>(ReadOnlySpan<T> slots, Span<T> values)
        where T : struct, IReal<T>
    {
        for (int year = 0; year < values.Length; year++)
        {
            values[year] = At(slots, year);
        }
    }

    private static List<(int Period, double Weight)> Resample(Quantity quantity, int year, int step) =>
        quantity.Kind == QuantityKind.Flow
            ? Resampling.Flow(quantity.Clock, year, step)
            : Resampling.Stock(quantity.Clock, year);

    private readonly record struct WeightedSlot(int Slot, double Weight);
}
