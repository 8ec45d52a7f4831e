using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// A model cut in two at the coupling quantity. The economy side chooses the controls under caps on it; the impact side
/// is all that follows from its path alone. The master and every worker derive the same cut from the config.
/// Where the config prescribes the quantity, the economy is the module that gives the objective, and solves its own problem.
/// </summary>
internal sealed class Decomposition
{
    public Decomposition(Model model, OracleKeys keys)
    {
        (Model, Keys, Goal) = (model, keys, keys.GoalIn(model));
        CouplingKeys coupling = keys.Coupling;
        Quantity = model.Require(coupling.NodeOf("quantity"));
        if (Quantity is not { Kind: QuantityKind.Stock })
        {
            throw coupling.Error(
                "quantity",
                $"'{coupling.Quantity}' cannot couple the oracles. Name a stock that a module gives, such as the carbon in the atmosphere."
            );
        }

        Clock clock = Quantity.Clock;
        Milestones = coupling.Years?.Select(year => clock.PeriodOf(year) ?? 0).ToArray() ?? DefaultMilestones();
        if (Milestones.Length == 0 || Milestones.Prepend(0).Zip(Milestones).Any(pair => pair.First >= pair.Second))
        {
            throw coupling.Error(
                "years",
                $"'{coupling.Quantity}' runs from {clock}. List some of those years after the first, in ascending order."
            );
        }

        if (Years[0] + coupling.Offset <= clock.Start)
        {
            throw coupling.Error(
                "offset",
                $"the first milestone would fall in {Years[0] + coupling.Offset}, not after the start in {clock.Start}. Use a larger offset."
            );
        }

        Given = Quantity.Owner is null ? GivenPath(coupling) : null;
        PathIndependents =
        [
            .. Enumerable.Range(0, clock.Periods).Select(period => IndependentVariable.Replace(Quantity, period)),
        ];
        foreach (var (name, slopes) in keys.Subgradients)
        {
            Quantity value = Goal.Scalar(model, ConfigNode.Of(name, slopes.Origin));
            Subgradients[value] = new StatedSubgradient(model, Quantity, PathIndependents, value, slopes);
        }

        ILookup<bool, Limit> byImpact = SplitLimits([
            .. keys.Limits.SelectMany(limit => limit.Resolve(model)),
            .. Limit.OfModules(model),
        ]);
        (ImpactLimits, EconomyLimits) = ([.. byImpact[true]], [.. byImpact[false]]);
        if (ImpactLimits.Length == 0)
        {
            throw keys.Error(
                "limits",
                $"no limit is on an impact that follows from '{coupling.Quantity}' alone. "
                    + (UncoupledDependencies.Describe(this) ?? "Add one, or use the study \"optimize\".")
            );
        }

        SearchLimits = [.. ImpactLimits.Select(limit => AreaLimits.Restate(model, limit))];

        HashSet<Component> economy =
        [
            .. new Plan(model, Controls, [Goal.Term.Slot, .. model.SlotsOf(Quantity)]).MovedComponents,
        ];
        ImpactQuantities =
        [
            .. model
                .Quantities.Where(quantity =>
                    quantity.Owner is { } owner
                    && (!economy.Contains(owner) || ImpactLimits.Any(limit => limit.Quantity.Owner == owner))
                )
                .GroupBy(quantity => quantity.Owner)
                .Where(IsImpact)
                .SelectMany(owned => owned),
        ];
    }

    public Model Model { get; }

    public OracleKeys Keys { get; }

    public Goal Goal { get; }

    /// <summary>The coupling quantity.</summary>
    public Quantity Quantity { get; }

    /// <summary>The path that the config prescribes; null where a module gives the quantity.</summary>
    public TimeSeries? Given { get; }

    /// <summary>The scalars whose modules state their derivatives.</summary>
    public Dictionary<Quantity, StatedSubgradient> Subgradients { get; } = [];

    public bool ImpactsStateSubgradients => SearchLimits.All(limit => Subgradients.ContainsKey(limit.Quantity));

    /// <summary>The periods of the coupling quantity that have a cap.</summary>
    public int[] Milestones { get; }

    public int[] Years => [.. Milestones.Select(Quantity.Clock.Year)];

    public bool CapsEveryPeriod => Milestones.Length == Quantity.Clock.Periods - 1;

    /// <summary>
    /// Whether the caps are there to steer the economy's own path, so that the limits are to be checked on it. Chosen
    /// milestones and an offset ask for straight lines instead, as in Drouet et al. (2004).
    /// </summary>
    public bool JudgesOwnPath =>
        Given is null && Keys.Coupling.Offset == 0 && (Keys.Coupling.Years is null || CapsEveryPeriod);

    /// <summary>Each period in which a cap binds the economy, with the index of that cap.</summary>
    public IEnumerable<(int Period, int Cap)> Capped =>
        Milestones
            .Select((period, cap) => (period, cap))
            .Concat(
                Enumerable
                    .Range(0, Quantity.Clock.Periods)
                    .Where(period => period > Milestones[^1] && Quantity.Clock.Year(period) <= Keys.Coupling.HoldUntil)
                    .Select(period => (period, Milestones.Length - 1))
            );

    /// <summary>The independent variables that prescribe the coupling quantity in all its periods.</summary>
    public IndependentVariable[] PathIndependents { get; }

    public Limit[] ImpactLimits { get; }

    /// <summary>For each of <see cref="ImpactLimits"/>, the form in which the master sees it.</summary>
    public Limit[] SearchLimits { get; }

    public Limit[] EconomyLimits { get; }

    public Quantity[] ImpactQuantities { get; }

    private IEnumerable<IndependentVariable> Controls =>
        Model
            .Quantities.Where(quantity => quantity.Port is Control)
            .SelectMany(control =>
                Model.PeriodsOf(control).Select(period => IndependentVariable.Decide(control, period))
            );

    /// <summary>From a path to the limits and the impact side's results. Of each field only the last is kept, to keep messages small.</summary>
    public Plan ImpactPlan() =>
        new(
            Model,
            PathIndependents,
            SearchLimits
                .SelectMany(limit => limit.Terms)
                .Select(term => term.Slot)
                .Union(
                    ImpactQuantities.SelectMany(quantity =>
                        quantity.Kind == QuantityKind.Field
                            ? Model.SlotsOf(quantity).TakeLast(1)
                            : Model.SlotsOf(quantity)
                    )
                )
        );

    /// <summary>The path that the impact side sees: straight lines from the initial value through the caps, level after the last.</summary>
    /// <param name="offset">By default the config's.</param>
    public double[] PathThrough(double initial, IReadOnlyList<double> caps, int? offset = null)
    {
        Clock clock = Quantity.Clock;
        var line = new TimeSeries(
            Years
                .Select((year, cap) => KeyValuePair.Create(year + (offset ?? Keys.Coupling.Offset), caps[cap]))
                .Prepend(KeyValuePair.Create(clock.Start, initial))
        );
        return [.. Enumerable.Range(0, clock.Periods).Select(period => line[clock.Year(period)])];
    }

    /// <summary>For each cap, its weight in each period of the path.</summary>
    public double[][] Influence(int? offset = null) =>
        [
            .. Milestones.Select(moved =>
                PathThrough(0, [.. Milestones.Select(milestone => milestone == moved ? 1.0 : 0)], offset)
            ),
        ];

    public IEnumerable<int> SubgradientSlots(Component? owner) =>
        Subgradients.Where(stated => stated.Key.Owner == owner).SelectMany(stated => stated.Value.Slots);

    public double[] AtMilestones(double[] path) => [.. Milestones.Select(period => path[period])];

    /// <summary>Whether the controls still move a quantity once the path is given.</summary>
    public bool MovesWithControls(Quantity quantity)
    {
        var plan = new Plan(Model, [.. PathIndependents, .. Controls], Model.SlotsOf(quantity));
        return plan.FirstUse.Skip(PathIndependents.Length).Any(position => position < plan.Length);
    }

    /// <summary>What the economy's answer gives values for: its decisions, or the path that its own solver reads.</summary>
    public IndependentVariable[] PolicyIndependents(ProgressMonitor monitor) =>
        Given is null
            ? [.. DecisionVariable.All(Model, monitor).Select(decision => decision.Independent)]
            : PathIndependents;

    /// <summary>By how much a run breaks each of <see cref="ImpactLimits"/>, in the form in which the config states it.</summary>
    public double[] StatedExcess(ImpactReply reply) =>
        [
            .. ImpactLimits.Select(
                (limit, i) =>
                    limit == SearchLimits[i] ? reply.Excess[i] : limit.Excess(SeriesOf(limit.Quantity, reply.Rows))
            ),
        ];

    /// <summary>The rows of one quantity among some results.</summary>
    public ResultRow[] SeriesOf(Quantity quantity, IEnumerable<ResultRow> rows)
    {
        string label = Model.LabelOf(quantity);
        return [.. rows.Where(row => row.Variable == label)];
    }

    /// <summary>A cap for each period of the controls, and one at the end. The economy could not follow caps that lie closer.</summary>
    private int[] DefaultMilestones()
    {
        Clock clock = Quantity.Clock;
        int[] periods = [.. Enumerable.Range(1, clock.Periods - 1)];
        Quantity? finest = Model
            .Quantities.Where(quantity => quantity.Port is Control)
            .MinBy(control => control.Clock.Step);
        if (finest is null || finest.Clock.Step <= clock.Step)
        {
            return periods;
        }

        double DecisionIn(int period) =>
            Math.Floor((double)(clock.Year(period) - finest.Clock.Start) / finest.Clock.Step);

        return [.. periods.Where(period => period == periods[^1] || DecisionIn(period) > DecisionIn(period - 1))];
    }

    private TimeSeries GivenPath(CouplingKeys coupling)
    {
        if (coupling.Years is null || coupling.Min is null)
        {
            throw coupling.Error(
                "quantity",
                $"'{coupling.Quantity}' is an input, so the engine knows neither the economy's periods nor its lowest path. Give 'years' and 'min'."
            );
        }

        int[] periods = [0, .. Milestones];
        if (periods.Except(Model.PeriodsOf(Quantity)).Any())
        {
            throw coupling.Error(
                "years",
                $"the input '{coupling.Quantity}' has to cover {Quantity.Clock.Start} to {Years[^1]}. Give it more years, or choose other milestones."
            );
        }

        using var run = new ForwardRun(new Plan(Model, [], periods.Select(Quantity.Slot)));
        return new TimeSeries(periods.Select(Quantity.Clock.Year).Zip(run.Targets(), KeyValuePair.Create));
    }

    private ILookup<bool, Limit> SplitLimits(Limit[] limits)
    {
        var isImpact = limits
            .Select(limit => limit.Quantity)
            .Distinct()
            .ToDictionary(quantity => quantity, quantity => IsImpact([quantity]));
        return limits.ToLookup(limit => isImpact[limit.Quantity]);
    }

    /// <summary>Whether quantities move with the path, and with no control once the path is given.</summary>
    private bool IsImpact(IEnumerable<Quantity> quantities)
    {
        var plan = new Plan(Model, [.. PathIndependents, .. Controls], Model.SlotsOf(quantities));
        return plan.Length > 0
            && (Given is null || quantities.All(quantity => quantity.Owner != Goal.Quantity.Owner))
            && plan.FirstUse.Skip(PathIndependents.Length).All(position => position == plan.Length);
    }
}
