namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// A heavy module as a function from paths of numbers to paths of numbers. Modules that exchange gridded fields form
/// one group, since a response model has no fields.
/// </summary>
internal sealed class HeavyGroup
{
    private readonly Model _model;

    /// <param name="movedSlots">The slots that depend on the controls.</param>
    /// <param name="usedSlots">The slots that the study, or an operation outside this group, has a use for.</param>
    public HeavyGroup(Model model, Component[] members, IReadOnlySet<int> movedSlots, IReadOnlySet<int> usedSlots)
    {
        _model = model;
        Members = members;
        Inputs = FindInputs(movedSlots);
        Outputs = FindOutputs(usedSlots);
        InputSlots = [.. Inputs.SelectMany(path => path.Slots)];
        OutputSlots = [.. Outputs.SelectMany(path => path.Slots)];
        IsOutputUsed = Array.ConvertAll(OutputSlots, usedSlots.Contains);
    }

    public Component[] Members { get; }

    /// <summary>The inputs that the controls move.</summary>
    public PortPath[] Inputs { get; }

    /// <summary>The outputs that are used outside the group.</summary>
    public PortPath[] Outputs { get; }

    public int[] InputSlots { get; }

    public int[] OutputSlots { get; }

    /// <summary>For each output value, whether anything reads it. Only those need slopes.</summary>
    public bool[] IsOutputUsed { get; }

    public int FirstYear => Members.Min(member => member.Clock.Start);

    /// <summary>For each input, the position of the first value that is perturbed.</summary>
    public IEnumerable<int> FirstStarts => Inputs.Select(input => input.Offset + input.FirstFree);

    public IEnumerable<Quantity> Quantities => _model.Quantities.Where(quantity => Members.Contains(quantity.Owner));

    /// <summary>
    /// Variables that stay zero, and keep the members' first periods out of a plan's setup. Each run is then a whole
    /// one, so that a module need not be able to save and restore itself.
    /// </summary>
    public IEnumerable<IndependentVariable> WholeRun =>
        from call in Calls
        where call.Period == 0
        select new IndependentVariable(call.Writes[0], VariableAction.Add);

    private IEnumerable<ModuleCall> Calls =>
        Plan.CallsIn(_model.Operations).Where(call => Members.Contains(call.Component));

    public PortPath InputAt(int position) => Inputs.First(path => path.Contains(position));

    /// <summary>The plan from the inputs, and then <see cref="WholeRun"/>, to the outputs.</summary>
    /// <param name="withResults">Whether it also gives every other quantity of the members.</param>
    /// <param name="lastYear">The year after which no output is wanted; null for all.</param>
    public Plan CreatePlan(bool withResults, int? lastYear)
    {
        var inputs = InputSlots.Select(slot => new IndependentVariable(slot, VariableAction.Replace));
        IEnumerable<int> targets = withResults ? _model.SlotsOf(Quantities) : OutputSlotsUntil(lastYear);
        return new Plan(_model, inputs.Concat(WholeRun), targets);
    }

    /// <summary>The years that one run simulates.</summary>
    public int YearsUntil(int? lastYear) =>
        Members.Max(member => Math.Min(member.Clock.End, lastYear ?? int.MaxValue) - member.Clock.Start);

    /// <summary>A year in which a run may end; null if it would save nothing, or would lose a whole output.</summary>
    public int? EarlyEnd(int year)
    {
        bool keepsEveryOutput = Outputs.All(output => output.YearAt(output.Offset) < year);
        return keepsEveryOutput && YearsUntil(year) < YearsUntil(null) ? year : null;
    }

    /// <summary>For each input value, its change from one run to another.</summary>
    public double[] InputChanges(double[] from, double[] to)
    {
        double[] changes = new double[from.Length];
        foreach (PortPath path in Inputs)
        {
            for (int position = path.Offset; position < path.Offset + path.Count; position++)
            {
                changes[position] = path.Change(from[position], to[position]);
            }
        }

        return changes;
    }

    public override string ToString() => string.Join(" and ", Members.Select(member => member.ToString()));

    private static bool IsConcentration(Connection connection) =>
        connection.Input.Kind == QuantityKind.Stock
        && (
            connection.Input.Name.StartsWith(SharedQuantities.Concentration, StringComparison.Ordinal)
            || connection.Source!.HasName(SharedQuantities.Concentration)
        );

    private static int[] PeriodsIn(HashSet<int> slots, Port port, Clock clock)
    {
        int periods = port.Kind == QuantityKind.Scalar ? 1 : clock.Periods;
        return [.. Enumerable.Range(0, periods).Where(period => slots.Contains(port.SlotOfPeriod(period)))];
    }

    private IEnumerable<int> OutputSlotsUntil(int? lastYear) =>
        from output in Outputs
        from position in output.Positions
        where output.YearAt(position) <= (lastYear ?? int.MaxValue)
        select OutputSlots[position];

    private PortPath[] FindInputs(IReadOnlySet<int> movedSlots)
    {
        HashSet<int> readSlots = [.. Calls.SelectMany(call => call.Reads)];
        var fromOutside = _model.Connections.Where(link =>
            Members.Contains(link.Reader) && link.Source?.Owner is { } source && !Members.Contains(source)
        );

        // Inputs on the clock and in the unit of one source share its slots, and are one path.
        List<PortPath> paths = [];
        foreach (Connection link in fromOutside.DistinctBy(link => link.Input.SlotOfPeriod(0)))
        {
            Input input = link.Input;
            int[] periods = PeriodsIn(readSlots, input, link.Reader.Clock);
            if (!periods.Select(input.SlotOfPeriod).Any(movedSlots.Contains))
            {
                continue;
            }

            bool beginsWithInitialStock = input.Kind == QuantityKind.Stock && periods[0] == 0 && periods.Length > 1;
            paths.Add(
                new PortPath(link.Reader, input, periods, Offset: paths.Sum(path => path.Count))
                {
                    IsLogarithmic = IsConcentration(link),
                    FirstFree = beginsWithInitialStock ? 1 : 0,
                }
            );
        }

        return [.. paths];
    }

    private PortPath[] FindOutputs(IReadOnlySet<int> usedSlots)
    {
        List<PortPath> paths = [];
        foreach (Quantity quantity in Quantities.Where(quantity => quantity.Kind != QuantityKind.Field))
        {
            // The periods that nothing uses are kept too, since they show the response at the lags between.
            if (_model.SlotsOf(quantity).Any(usedSlots.Contains))
            {
                int[] periods = [.. _model.PeriodsOf(quantity)];
                paths.Add(new PortPath(quantity.Owner!, quantity.Port!, periods, paths.Sum(path => path.Count)));
            }
        }

        return [.. paths];
    }
}
