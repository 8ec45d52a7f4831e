namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// The social cost of carbon of each region: what one more ton of the world's emissions takes from the region's own
/// welfare, over what one more dollar of its own consumption adds. Each discounts at its own rate, so the regions'
/// costs do not sum to the world's.
/// </summary>
/// <param name="consumption">The total of the regions' consumption.</param>
/// <param name="toCostUnit">Converts consumption per emissions, in their own units, to the unit of the cost.</param>
internal sealed class RegionalCosts(
    Model model,
    Quantity emissions,
    Quantity consumption,
    int[] periods,
    string costUnit,
    double toCostUnit
)
{
    public static IEnumerable<string> VariablesOf(Model model) => WelfareIn(model, owner: null).Select(NameFor);

    public static string NameFor(Quantity welfare) =>
        new IndexedName(SharedQuantities.RegionalSocialCost, welfare.Element!.Label).ToString();

    /// <summary>
    /// The welfare of each region. Of several modules that give it, the one that consumes comes first.
    /// </summary>
    public static Quantity[] WelfareIn(Model model, Component? owner)
    {
        var byOwner = model.Quantities.Where(IsWelfareOfRegion).GroupBy(welfare => welfare.Owner).ToList();
        var chosen = byOwner.Find(welfare => welfare.Key == owner) ?? byOwner.FirstOrDefault();
        return chosen is null ? [] : [.. chosen.Where(welfare => model.PeriodsOf(welfare).Any())];
    }

    /// <param name="welfare">That of each region.</param>
    /// <param name="values">The value of each decision.</param>
    public List<ResultRow> ComputeRows(
        Quantity[] welfare,
        IEnumerable<IndependentVariable> decisions,
        double[] values,
        ProgressMonitor monitor
    )
    {
        var consumers = consumption.Parts.ToDictionary(part => (part.Element!.Dimension, part.Element.Label));
        Quantity? ConsumptionOf(Quantity region) =>
            consumers.GetValueOrDefault((region.Element!.Dimension, region.Element.Label));
        if (welfare.Length == 0 || welfare.Any(region => ConsumptionOf(region) is null))
        {
            return [];
        }

        Quantity[] added = [emissions, .. welfare.Select(region => ConsumptionOf(region)!)];
        var additions = added.SelectMany(quantity =>
            periods.Select(period => IndependentVariable.Add(quantity, period))
        );
        var effects = new MarginalEffects(model, [.. additions], decisions, model.SlotsOf(welfare));
        var eachAlone = welfare.Select(region => Array.ConvertAll(welfare, other => other == region ? 1.0 : 0));

        List<ResultRow> rows = [];
        foreach (var (region, measured) in effects.MeasureEach(values, eachAlone, monitor).Index())
        {
            double[] byEmissions = measured.Slopes[..periods.Length];
            double[] byOwnConsumption = measured.Slopes.AsSpan((1 + region) * periods.Length, periods.Length).ToArray();
            rows.AddRange(RowsOf(NameFor(welfare[region]), byEmissions, byOwnConsumption));
        }

        return rows;
    }

    private static bool IsWelfareOfRegion(Quantity quantity) =>
        quantity is { Element.BaseName: SharedQuantities.RegionalWelfare, Kind: QuantityKind.Scalar, Parts: [] };

    private IEnumerable<ResultRow> RowsOf(string variable, double[] byEmissions, double[] byConsumption)
    {
        foreach (var (index, period) in periods.Index())
        {
            if (byConsumption[index] > 0)
            {
                // Subtracting from zero, unlike negating, gives no negative zero.
                double cost = toCostUnit * (0 - byEmissions[index]) / byConsumption[index];
                yield return new ResultRow(variable, costUnit, emissions.Clock.Year(period), cost);
            }
        }
    }
}
