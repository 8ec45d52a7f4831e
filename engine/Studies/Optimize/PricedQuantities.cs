namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// Chooses the consumption and the emissions in which an objective is priced, where several modules give them. The
/// choice follows what the objective is computed from, and never the order of the modules.
/// </summary>
internal sealed class PricedQuantities(Model model, Quantity objective)
{
    /// <summary>The consumption of each module that gives one.</summary>
    public Quantity[] AllConsumption => field ??= PathsNamed(SharedQuantities.Consumption);

    public Quantity[] AllEmissions => field ??= PathsNamed(SharedQuantities.TotalEmissions);

    /// <summary>Null if there is none, or if the objective does not single one out.</summary>
    public Quantity? Consumption => Choose(AllConsumption, preferredOwner: objective.Owner);

    private SlotSet Sources => field ??= model.SourcesOf(model.SlotsOf(objective));

    /// <summary>The emissions that reach the objective, or else those of the module that consumes.</summary>
    public Quantity? EmissionsBeside(Quantity consumption)
    {
        Quantity? own = Array.Find(AllEmissions, emissions => emissions.Owner == consumption.Owner);
        if (own is null)
        {
            return null;
        }

        bool hasChoice = AllEmissions.Length > 1 && AllEmissions.Any(ReachesObjective);
        return hasChoice ? Choose(AllEmissions, preferredOwner: consumption.Owner) : own;
    }

    private Quantity? Choose(Quantity[] candidates, Component? preferredOwner)
    {
        if (candidates.Length <= 1)
        {
            return candidates.FirstOrDefault();
        }

        Quantity[] reaching = Array.FindAll(candidates, ReachesObjective);
        return reaching.Length == 1 ? reaching[0] : Array.Find(reaching, path => path.Owner == preferredOwner);
    }

    private bool ReachesObjective(Quantity quantity) =>
        model.SlotsOf([quantity, .. quantity.Parts]).Any(Sources.Contains);

    private Quantity[] PathsNamed(string name)
    {
        var ofModules = model.Quantities.Where(quantity => quantity.Name == name && quantity.Owner is not null);
        return [.. ofModules.Where(quantity => quantity.Kind is QuantityKind.Flow or QuantityKind.Stock)];
    }
}
