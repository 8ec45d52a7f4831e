namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// A scalar's derivatives as its own module states them: for each of the module's periods, the derivative by the value
/// of the coupling quantity that the module reads for that period.
/// </summary>
internal sealed class StatedSubgradient
{
    /// <summary>The output that holds the derivatives.</summary>
    private readonly Quantity _slopes;

    /// <summary>The factor from that output's unit to the scalar's unit per unit of the module's input.</summary>
    private readonly double _unitFactor;

    /// <summary>The plan from the path to what the module reads, on its own clock and in its own unit.</summary>
    private readonly Plan _transferPlan;

    /// <param name="slopesName">The name of the output that holds the derivatives.</param>
    public StatedSubgradient(Model model, Coupling coupling, Quantity scalar, ConfigNode slopesName)
    {
        _slopes = RequireSlopes(model, scalar, slopesName);
        Connection input = RequireCouplingInput(model, coupling, scalar.Owner, slopesName);

        string neededUnit = $"({scalar.Unit})/({input.Input.Unit})";
        _unitFactor = model.Conversions.Factor(_slopes.Unit, neededUnit, slopesName, $"'{slopesName.Text}'");

        IEnumerable<int> periods = Enumerable.Range(0, _slopes.Clock.Periods);
        IEnumerable<int> inputSlots = periods.Select(period => IndependentVariable.Replace(input, period).Slot);
        _transferPlan = new Plan(model, coupling.PathIndependents, inputSlots);
    }

    /// <summary>The slots that hold the derivatives.</summary>
    public IEnumerable<int> Slots => _transferPlan.Model.SlotsOf(_slopes);

    /// <summary>The derivatives by each period of the path, after a run on that path.</summary>
    public double[] SlopesByPeriod(ForwardRun run, double[] path)
    {
        using var transfer = GradientRun.Create(_transferPlan, monitor: default);
        transfer.Evaluate(path, targets: []);

        double[] slopesByInput = [.. Slots.Select(slot => _unitFactor * run[slot])];
        double[] gradient = new double[path.Length];
        transfer.Gradient(slopesByInput, gradient);
        return gradient;
    }

    private static Quantity RequireSlopes(Model model, Quantity scalar, ConfigNode name)
    {
        Quantity slopes = model.Require(name);
        bool isPath = slopes.Kind is QuantityKind.Stock or QuantityKind.Flow;
        if (!isPath || slopes.Owner != scalar.Owner || model.PeriodsOf(slopes).Count() < slopes.Clock.Periods)
        {
            throw name.Error(
                $"'{name.Text}' cannot be the subgradient of '{scalar.Name}'. "
                    + "Name an output of the same module that has a number in every period."
            );
        }

        return slopes;
    }

    /// <summary>
    /// The connection by which a module reads the coupling quantity. No other of its inputs may follow from that.
    /// </summary>
    private static Connection RequireCouplingInput(
        Model model,
        Coupling coupling,
        Component? reader,
        ConfigNode errorLocation
    )
    {
        IEnumerable<Connection> inputs = model.Connections.Where(connection => connection.Reader == reader);
        Connection[] moved = [.. inputs.Where(MovesWithPath)];
        if (moved.Length != 1 || moved[0].Source != coupling.Quantity)
        {
            throw errorLocation.Error(
                $"'{reader!.Name}' has to read '{coupling.Quantity.Name}', and nothing else that follows from it. "
                    + "Remove this entry, and the master takes finite differences."
            );
        }

        return moved[0];

        bool MovesWithPath(Connection input) =>
            input.Source is not null && (input.Source == coupling.Quantity || coupling.Moves(input.Source));
    }
}
