namespace CouplingEngine.Studies.Heavy;

/// <summary>A group of heavy modules with its latest measurement.</summary>
/// <param name="isInherited">
/// Whether another study made the measurement, so that it may be one of modules with other parameters.
/// </param>
internal sealed class MeasuredGroup(HeavyGroup group, Measurement measurement, bool isInherited = false)
{
    public HeavyGroup Group => group;

    public Measurement Measurement => measurement;

    public bool IsInherited => isInherited;

    private double[][] Slopes
    {
        get => field ??= SlopeInterpolation.AllSlopes(group, measurement);
        init;
    }

    public MeasuredGroup With(Measurement extended) => new(group, extended, isInherited);

    public GroupResponse ResponseThrough(GroupRun anchor) =>
        new(anchor, Slopes, measurement.Curvatures, LinearChanges(anchor));

    /// <summary>For each output value, the change from the unperturbed run that the slopes alone predict.</summary>
    private double[] LinearChanges(GroupRun run)
    {
        double[] inputChanges = group.InputChanges(measurement.Base.Inputs, run.Inputs);
        double[] changes = new double[Slopes.Length];
        foreach (var (output, slopes) in Slopes.Index())
        {
            for (int input = 0; input < slopes.Length; input++)
            {
                changes[output] += slopes[input] * inputChanges[input];
            }
        }

        return changes;
    }

    /// <summary>What each input value is worth by the measured slopes, given what each output value is worth.</summary>
    public double[] InputPrices(double[] outputPrices)
    {
        double[] prices = new double[group.InputSlots.Length];
        foreach (var (slopes, outputPrice) in Slopes.Zip(outputPrices))
        {
            for (int input = 0; input < slopes.Length; input++)
            {
                prices[input] += outputPrice * slopes[input];
            }
        }

        return prices;
    }

    /// <summary>This group with the curvatures that would have predicted a run.</summary>
    public MeasuredGroup BentThrough(GroupRun run)
    {
        double[] curvatures =
        [
            .. measurement.Curvatures.Zip(MissingCurvatures(run), (known, missing) => known + missing),
        ];
        return new MeasuredGroup(group, measurement with { Curvatures = curvatures }, isInherited) { Slopes = Slopes };
    }

    /// <summary>
    /// This group with the slopes that those curvatures would give at that run, and with its own curvatures.
    /// </summary>
    public MeasuredGroup TiltedAt(GroupRun run)
    {
        var factors = LinearChanges(run).Zip(MissingCurvatures(run), (change, curvature) => 1 + curvature * change);
        double[][] tilted =
        [
            .. Slopes.Zip(factors, (slopes, factor) => Array.ConvertAll(slopes, slope => factor * slope)),
        ];
        return new MeasuredGroup(group, measurement, isInherited) { Slopes = tilted };
    }

    /// <summary>For each output value of a run, by how much it exceeds what the response model predicts.</summary>
    public double[] Misses(GroupRun run)
    {
        double[] predicted = ResponseThrough(run).PredictedChanges;
        return [.. run.Outputs.Select((value, output) => value - measurement.Base.Outputs[output] - predicted[output])];
    }

    /// <summary>
    /// For each output value, the curvature that explains a run's miss, as far as that run can show it.
    /// </summary>
    private double[] MissingCurvatures(GroupRun run)
    {
        const double SmallestChangeShare = 0.01;

        double[] changes = LinearChanges(run);
        double[] misses = Misses(run);
        double[] curvatures = new double[changes.Length];
        foreach (PortPath output in group.Outputs)
        {
            double floor = SmallestChangeShare * changes[output.Range].Max(Math.Abs);
            foreach (int position in output.Positions.Where(position => changes[position] != 0))
            {
                curvatures[position] = 2 * misses[position] / (changes[position] * changes[position] + floor * floor);
            }
        }

        return curvatures;
    }
}
