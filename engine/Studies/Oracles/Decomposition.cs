using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// A model split in two at the coupling quantity. The economy side chooses the controls under caps on that quantity,
/// and the impact side is all that follows from its path alone. The master and every worker derive the same split from
/// the config.
/// </summary>
internal sealed class Decomposition
{
    private readonly Lazy<HeavyModules?> _heavy;

    public Decomposition(Model model, OracleKeys keys)
    {
        Model = model;
        Keys = keys;
        Goal = keys.ResolveGoal(model);
        Coupling = new Coupling(model, keys.Coupling);
        foreach (var (scalarName, slopesName) in keys.Subgradients)
        {
            Quantity scalar = Goal.RequireScalar(model, ConfigNode.Of(scalarName, slopesName.Origin));
            Subgradients[scalar] = new StatedSubgradient(model, Coupling, scalar, slopesName);
        }

        Limit[] limits = [.. keys.ResolveLimits(model), .. Limit.OfModules(model)];
        IEnumerable<Quantity> limited = limits.Select(limit => limit.Quantity).Distinct();
        HashSet<Quantity> limitedImpacts = [.. limited.Where(quantity => AreImpacts([quantity]))];
        ImpactLimits = [.. limits.Where(limit => limitedImpacts.Contains(limit.Quantity))];
        EconomyLimits = [.. limits.Where(limit => !limitedImpacts.Contains(limit.Quantity))];
        if (ImpactLimits.Length == 0)
        {
            RequireDamages();
        }

        _heavy = new Lazy<HeavyModules?>(FindHeavyModules);
        SearchLimits = [.. ImpactLimits.Select(limit => AreaLimits.Restate(model, limit))];
        ImpactQuantities = FindImpactQuantities();
    }

    public Model Model { get; }

    public OracleKeys Keys { get; }

    public Goal Goal { get; }

    public Coupling Coupling { get; }

    /// <summary>
    /// Whether the economy is a module with its own solver, namely the one that gives the objective. That is so where
    /// the config prescribes the coupling quantity.
    /// </summary>
    public bool EconomySolvesItself => Coupling.PrescribedPath is not null;

    /// <summary>The heavy modules on which the economy side itself depends; null if there are none.</summary>
    public HeavyModules? Heavy => _heavy.Value;

    /// <summary>The scalars whose modules state their derivatives.</summary>
    public Dictionary<Quantity, StatedSubgradient> Subgradients { get; } = [];

    public bool ImpactsStateSubgradients => SearchLimits.All(limit => Subgradients.ContainsKey(limit.Quantity));

    /// <summary>The limits on what follows from the path of the coupling quantity alone.</summary>
    public Limit[] ImpactLimits { get; }

    /// <summary>For each of <see cref="ImpactLimits"/>, the form in which the master sees it.</summary>
    public Limit[] SearchLimits { get; }

    /// <summary>All other limits, which the economy keeps by itself.</summary>
    public Limit[] EconomyLimits { get; }

    /// <summary>The quantities that the impact side reports.</summary>
    public Quantity[] ImpactQuantities { get; }

    private IEnumerable<IndependentVariable> ControlIndependents =>
        from control in Model.Controls()
        from period in Model.PeriodsOf(control)
        select IndependentVariable.Decide(control, period);

    /// <summary>The plan from a path to the limits and the impact side's results.</summary>
    public Plan ImpactPlan()
    {
        IEnumerable<int> targets = Limit.SlotsOf(SearchLimits).Union(ImpactQuantities.SelectMany(ReportedSlots));
        return new Plan(Model, Coupling.PathIndependents, targets);
    }

    /// <summary>The slots in which a component states derivatives.</summary>
    public IEnumerable<int> SubgradientSlots(Component? owner) =>
        Subgradients.Where(stated => stated.Key.Owner == owner).SelectMany(stated => stated.Value.Slots);

    /// <summary>Whether the controls still move a quantity once the path is given.</summary>
    public bool MovesWithControls(Quantity quantity) => UsesControls(PlanFromPathAndControls([quantity]));

    public DecisionVariable[] Decisions(ProgressMonitor monitor) =>
        Heavy?.Decisions(monitor) ?? DecisionVariable.All(Model, monitor);

    /// <summary>
    /// What the economy's answer gives values for: its decisions, or the path that its own solver reads.
    /// </summary>
    public IndependentVariable[] PolicyIndependents(ProgressMonitor monitor)
    {
        if (EconomySolvesItself)
        {
            return Coupling.PathIndependents;
        }

        return [.. Decisions(monitor).Select(decision => decision.Independent)];
    }

    /// <summary>
    /// By how much a run breaks each of <see cref="ImpactLimits"/>, in the form in which the config states it.
    /// </summary>
    public double[] StatedExcess(ImpactReply reply)
    {
        double[] excess = new double[ImpactLimits.Length];
        for (int index = 0; index < excess.Length; index++)
        {
            Limit stated = ImpactLimits[index];
            bool isRestated = stated != SearchLimits[index];
            excess[index] = isRestated ? stated.Excess(SeriesOf(stated.Quantity, reply.Rows)) : reply.Excess[index];
        }

        return excess;
    }

    /// <summary>The rows of one quantity among some results.</summary>
    public ResultRow[] SeriesOf(Quantity quantity, IEnumerable<ResultRow> rows)
    {
        string label = Model.LabelOf(quantity);
        return [.. rows.Where(row => row.Variable == label)];
    }

    /// <summary>Without a limit on an impact, only damages can make the coupling quantity matter.</summary>
    private void RequireDamages()
    {
        string? otherRoute = UncoupledDependencies.Describe(this);
        bool hasDamages =
            !EconomySolvesItself && Model.SourcesOf([Goal.Term.Slot]).Overlaps(Model.SlotsOf(Coupling.Quantity));
        if (otherRoute is not null || !hasDamages)
        {
            string advice = otherRoute ?? "Add one, or a module for damages, or use the study \"optimize\".";
            throw Keys.Error(
                "limits",
                $"no limit is on an impact that follows from '{Keys.Coupling.Quantity}' alone. {advice}"
            );
        }
    }

    private HeavyModules? FindHeavyModules()
    {
        int[] targets = [Goal.Term.Slot, .. Limit.SlotsOf(EconomyLimits), .. Model.SlotsOf(Coupling.Quantity)];
        return EconomySolvesItself ? null : HeavyModules.Find(Model, targets);
    }

    /// <summary>Of a field only the last period is reported, to keep messages small.</summary>
    private IEnumerable<int> ReportedSlots(Quantity quantity)
    {
        IEnumerable<int> slots = Model.SlotsOf(quantity);
        return quantity.Kind == QuantityKind.Field ? slots.TakeLast(1) : slots;
    }

    /// <summary>
    /// The quantities of each component that gives only impacts. One that the economy needs as well, such as a climate
    /// that causes damages, counts only if one of its quantities is limited.
    /// </summary>
    private Quantity[] FindImpactQuantities()
    {
        var economyPlan = new Plan(Model, ControlIndependents, [Goal.Term.Slot, .. Model.SlotsOf(Coupling.Quantity)]);
        HashSet<Component> economy = [.. economyPlan.MovedComponents];

        bool IsLimited(Component component) => ImpactLimits.Any(limit => limit.Quantity.Owner == component);
        bool IsCandidate(Component? owner) => owner is not null && (!economy.Contains(owner) || IsLimited(owner));

        var byOwner = Model.Quantities.GroupBy(quantity => quantity.Owner);
        var ofImpactComponents = byOwner.Where(owned => IsCandidate(owned.Key) && AreImpacts(owned));
        return [.. ofImpactComponents.SelectMany(owned => owned)];
    }

    /// <summary>Whether quantities move with the path, and with no control once the path is given.</summary>
    private bool AreImpacts(IEnumerable<Quantity> quantities)
    {
        Plan plan = PlanFromPathAndControls(quantities);
        bool areOfEconomy = EconomySolvesItself && quantities.Any(quantity => quantity.Owner == Goal.Quantity.Owner);
        return plan.Length > 0 && !areOfEconomy && !UsesControls(plan);
    }

    private Plan PlanFromPathAndControls(IEnumerable<Quantity> targets) =>
        new(Model, [.. Coupling.PathIndependents, .. ControlIndependents], Model.SlotsOf(targets));

    /// <param name="plan">The result of <see cref="PlanFromPathAndControls"/>.</param>
    private bool UsesControls(Plan plan)
    {
        IEnumerable<int> firstUseOfControls = plan.FirstUse.Skip(Coupling.PathIndependents.Length);
        return firstUseOfControls.Any(position => position < plan.Length);
    }
}
