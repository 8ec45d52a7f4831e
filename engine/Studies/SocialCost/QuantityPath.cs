namespace CouplingEngine.Studies.SocialCost;

/// <summary>A quantity in some years, whatever its own step.</summary>
internal sealed class QuantityPath
{
    private readonly (int Slot, double Weight)[][] _terms;

    /// <param name="step">The years over which a flow is averaged.</param>
    public QuantityPath(
        Model model,
        Quantity quantity,
        int[] years,
        int step,
        ConfigNode errorLocation,
        double factor = 1
    )
    {
        Clock clock = quantity.Clock;
        HashSet<int> known = [.. model.PeriodsOf(quantity)];
        _terms = Array.ConvertAll(years, year =>
            year >= clock.Start
            && year < clock.End + Math.Max(clock.Step, step)
            && (quantity.Kind == QuantityKind.Flow ? Resampling.Flow(clock, year, step) : Resampling.Stock(clock, year))
                is var terms
            && terms.TrueForAll(term => known.Contains(term.Period))
                ? terms.Select(term => (quantity.Slot(term.Period), factor * term.Weight)).ToArray()
                : throw errorLocation.Error(
                    $"'{quantity.FullName}' has no value in {year}. Let its module run from {years[0]} to {years[^1]}, or change 'years' or 'until'."
                )
        );
    }

    public IEnumerable<int> Slots => _terms.SelectMany(terms => terms.Select(term => term.Slot));

    public void Read<T>(Run<T> run, Span<T> values)
        where T : struct, IReal<T>
    {
        for (int i = 0; i < _terms.Length; i++)
        {
            T sum = 0;
            foreach (var (slot, weight) in _terms[i])
            {
                sum += weight * run[slot];
            }

            values[i] = sum;
        }
    }
}
