namespace CouplingEngine.Plugins.Policy;

/// <summary>Each region's share of the permits.</summary>
internal sealed class PermitShares : Part
{
    /// <summary>Stated shares may be rounded. They are then scaled to a sum of exactly 1.</summary>
    private const double SumTolerance = 1e-4;

    private readonly Indexed<Series> _stated = new(
        Dimension.Region,
        new Series(
            "permit_share",
            "1",
            "A region's share of the permits; by default its share of the first population."
        )
        {
            Optional = true,
            Min = 0,
            Max = 1,
        }
    );

    private readonly Indexed<Input> _population = new(
        Dimension.Region,
        new Input(SharedQuantities.Population, "million", QuantityKind.Stock, "The number of people.")
    )
    {
        AddsUp = true,
    };

    public Indexed<Output> Share { get; } =
        new(Dimension.Region, new Output("permit_share", "1", QuantityKind.Flow, "A region's share of the permits."));

    public void Configure(Clock clock)
    {
        string[] unstated = [.. _stated.Labels.Where((_, region) => _stated[region].Given is null)];
        _population.InUse = unstated.Length == _stated.Count;
        if (_population.InUse)
        {
            return;
        }

        if (unstated.Length > 0)
        {
            throw new SettingException(
                _stated.Name,
                $"there is no share for {string.Join(", ", unstated)}. Give one for every region, or for none."
            );
        }

        for (int period = 0; period < clock.Periods; period++)
        {
            int year = clock.Year(period);
            double sum = _stated.All.Sum(share => share[year]);
            if (Math.Abs(sum - 1) > SumTolerance)
            {
                throw new SettingException(_stated.Name, $"in {year} the shares sum to {sum:G6}. Make them sum to 1.");
            }
        }
    }

    [Phase]
    public void ShareOut<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T allClaims = 0;
        for (int region = 0; region < Share.Count; region++)
        {
            allClaims += ClaimOf(step, region);
        }

        for (int region = 0; region < Share.Count; region++)
        {
            step[Share[region]] = ClaimOf(step, region) / allClaims;
        }
    }

    private T ClaimOf<T>(Step<T> step, int region)
        where T : struct, IReal<T> => _population.InUse ? step.At(_population[region], 0) : step[_stated[region]];
}
