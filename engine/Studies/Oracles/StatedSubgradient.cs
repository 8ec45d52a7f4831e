namespace CouplingEngine.Studies.Oracles;

/// <summary>A scalar's derivatives as its own module states them: in each period, by the value that it reads of the coupling quantity.</summary>
internal sealed class StatedSubgradient
{
    private readonly Quantity _slopes;
    private readonly double _factor;

    /// <summary>From the path to what the module reads, on its own clock and in its own unit.</summary>
    private readonly Plan _reading;

    public StatedSubgradient(
        Model model,
        Quantity coupling,
        IndependentVariable[] path,
        Quantity value,
        ConfigNode name
    )
    {
        _slopes = model.Require(name);
        if (
            _slopes is not { Kind: QuantityKind.Stock or QuantityKind.Flow }
            || _slopes.Owner != value.Owner
            || model.PeriodsOf(_slopes).Count() < _slopes.Clock.Periods
        )
        {
            throw name.Error(
                $"'{name.Text}' cannot be the subgradient of '{value.Name}'. Name an output of the same module that has a number in every period."
            );
        }

        Connection[] moved =
        [
            .. model.Connections.Where(connection =>
                connection.Reader == value.Owner
                && connection.Source is { } source
                && (source == coupling || new Plan(model, path, model.SlotsOf(source)).Length > 0)
            ),
        ];
        if (moved is not [var reading] || reading.Source != coupling)
        {
            throw name.Error(
                $"'{value.Owner!.Name}' has to read '{coupling.Name}', and nothing else that follows from it. Remove this entry, and the master takes finite differences."
            );
        }

        _factor = model.Conversions.Factor(
            _slopes.Unit,
            $"({value.Unit})/({reading.Input.Unit})",
            name,
            $"'{name.Text}'"
        );
        _reading = new Plan(
            model,
            path,
            Enumerable
                .Range(0, _slopes.Clock.Periods)
                .Select(period => IndependentVariable.Replace(reading, period).Slot)
        );
    }

    public IEnumerable<int> Slots => _reading.Model.SlotsOf(_slopes);

    /// <summary>The derivatives by each period of the path, after a run on that path.</summary>
    public double[] ByPath(ForwardRun run, double[] path)
    {
        using var reading = GradientRun.Create(_reading, default);
        double[] gradient = new double[path.Length];
        reading.Evaluate(path, []);
        reading.Gradient([.. Slots.Select(slot => _factor * run[slot])], gradient);
        return gradient;
    }
}
