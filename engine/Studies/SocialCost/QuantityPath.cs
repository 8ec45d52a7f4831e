namespace CouplingEngine.Studies.SocialCost;

/// <summary>Reads a quantity in some years, whatever its own step.</summary>
internal sealed class QuantityPath
{
    /// <summary>For each year, the slots of which its value is a weighted sum.</summary>
    private readonly WeightedSlot[][] _terms;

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
        HashSet<int> knownPeriods = [.. model.PeriodsOf(quantity)];
        _terms = new WeightedSlot[years.Length][];
        foreach (var (index, year) in years.Index())
        {
            WeightedSlot[]? terms = Resample(quantity, knownPeriods, year, step, factor);
            if (terms is null)
            {
                throw errorLocation.Error(
                    $"'{quantity.FullName}' has no value in {year}. "
                        + $"Let its module run from {years[0]} to {years[^1]}, or change 'years' or 'until'."
                );
            }

            _terms[index] = terms;
        }
    }

    public IEnumerable<int> Slots => _terms.SelectMany(terms => terms.Select(term => term.Slot));

    public void Read<T>(Run<T> run, Span<T> values)
        where T : struct, IReal<T>
    {
        for (int year = 0; year < _terms.Length; year++)
        {
            T sum = 0;
            foreach (WeightedSlot term in _terms[year])
            {
                sum += term.Weight * run[term.Slot];
            }

            values[year] = sum;
        }
    }

    /// <summary>Null if the model does not compute the quantity around that year.</summary>
    private static WeightedSlot[]? Resample(
        Quantity quantity,
        HashSet<int> knownPeriods,
        int year,
        int step,
        double factor
    )
    {
        Clock clock = quantity.Clock;
        if (year < clock.Start || year >= clock.End + Math.Max(clock.Step, step))
        {
            return null;
        }

        var terms =
            quantity.Kind == QuantityKind.Flow ? Resampling.Flow(clock, year, step) : Resampling.Stock(clock, year);
        if (!terms.TrueForAll(term => knownPeriods.Contains(term.Period)))
        {
            return null;
        }

        return [.. terms.Select(term => new WeightedSlot(quantity.Slot(term.Period), factor * term.Weight))];
    }

    private readonly record struct WeightedSlot(int Slot, double Weight);
}
