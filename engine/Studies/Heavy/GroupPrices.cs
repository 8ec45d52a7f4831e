using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// The shadow prices of a group's inputs and outputs: the derivative of the Lagrangian by each value. They say which
/// slopes have to be right.
/// </summary>
internal sealed record GroupPrices(double[] Inputs, double[] Outputs)
{
    /// <summary>The prices of every group, from one gradient.</summary>
    public static GroupPrices[] Measure(
        Surrogate surrogate,
        double[] policy,
        Term[] lagrangian,
        ProgressMonitor monitor
    )
    {
        HeavyModules heavy = surrogate.Heavy;
        int[][] changeSlots = heavy.Surrogates.ChangeSlots;
        var slots = heavy.Groups.SelectMany((group, index) => changeSlots[index].Concat(group.OutputSlots));
        IndependentVariable[] additions = [.. slots.Select(slot => new IndependentVariable(slot, VariableAction.Add))];

        var targets = lagrangian.Select(term => term.Slot);
        var effects = new MarginalEffects(surrogate.Model, additions, heavy.Policy(monitor), targets);
        double[] slopes = effects.Measure(policy, [.. lagrangian.Select(term => term.Weight)], monitor).Slopes;

        var remaining = new Queue<double>(slopes.Select(slope => double.IsFinite(slope) ? slope : 0));
        double[] Take(int[] some) => Array.ConvertAll(some, _ => remaining.Dequeue());

        return Array.ConvertAll(surrogate.Groups, PricesOf);

        GroupPrices PricesOf(MeasuredGroup measured)
        {
            double[] ofInputs = Take(measured.Group.InputSlots);
            double[] ofOutputs = Take(measured.Group.OutputSlots);

            // Curvature can level a slope off at the answer. An error in that slope matters no less for it.
            double[] atMeasuredSlopes = measured.InputPrices(ofOutputs);
            return new GroupPrices([.. ofInputs.Zip(atMeasuredSlopes, double.MaxMagnitude)], ofOutputs);
        }
    }

    /// <summary>What some changes of the inputs are worth, if none offsets another.</summary>
    public double WorthOfInputs(IEnumerable<double> changes) => Worth(Inputs, changes);

    /// <summary>The same for changes of the outputs.</summary>
    public double WorthOfOutputs(IEnumerable<double> changes) => Worth(Outputs, changes);

    /// <summary>For each input value, what a change by its scale is worth.</summary>
    public double[] Importance(HeavyGroup group, GroupRun run)
    {
        double[] importance = new double[Inputs.Length];
        foreach (PortPath input in group.Inputs)
        {
            double scale = input.Scale(run.Inputs);
            foreach (int position in input.FreePositions)
            {
                importance[position] = scale * Math.Abs(Inputs[position]);
            }
        }

        return importance;
    }

    private static double Worth(double[] prices, IEnumerable<double> changes) =>
        prices.Zip(changes, (price, change) => price == 0 ? 0 : Math.Abs(price * change)).Sum();
}
