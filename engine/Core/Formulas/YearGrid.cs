namespace CouplingEngine.Core.Formulas;

/// <summary>Some years, with both ends included.</summary>
internal readonly record struct YearRange(int First, int Last);

/// <summary>The years in which a formula's periods may begin, without a first or a last one.</summary>
/// <param name="Anchor">Any one of them.</param>
internal sealed record YearGrid(int Anchor, int Step)
{
    /// <summary>The year in which the period begins that holds a year.</summary>
    public int Floor(double year) => Anchor + Step * (int)Math.Floor((year - Anchor) / Step);

    public int Ceiling(int year) => Floor(year + Step - 1);

    public IEnumerable<int> YearsIn(YearRange range)
    {
        for (int year = Ceiling(range.First); year <= range.Last; year += Step)
        {
            yield return year;
        }
    }

    /// <summary>
    /// The sum of a quantity's values in each of some years, as weights of the grid's years. A flow holds throughout
    /// its period, and a stock follows the straight line to the next.
    /// </summary>
    public (int Year, double Weight)[] WeightsOfSum(YearRange range, QuantityKind kind)
    {
        SortedDictionary<int, double> weights = [];
        for (int year = range.First; year <= range.Last; year++)
        {
            foreach (var (gridYear, weight) in kind == QuantityKind.Flow ? [(Floor(year), 1)] : Interpolate(year))
            {
                weights[gridYear] = weights.GetValueOrDefault(gridYear) + weight;
            }
        }

        return [.. weights.Select(weight => (weight.Key, weight.Value))];
    }

    /// <summary>The weights of the one or two years of the grid around a time.</summary>
    public (int Year, double Weight)[] Interpolate(double year)
    {
        int before = Floor(year);
        double weightOfNext = (year - before) / Step;
        return weightOfNext == 0 ? [(before, 1)] : [(before, 1 - weightOfNext), (before + Step, weightOfNext)];
    }
}
