using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// A first look at a group: a small step in each input from its first period on, and a large one in all together. The
/// small ones give rough slopes. The large one shows the curvature, or that the small ones are lost in noise.
/// </summary>
internal sealed class Survey
{
    /// <summary>A change below this share of an output's size is taken for rounding.</summary>
    public const double RoundingShare = 1e-9;

    /// <summary>Noise of this share of a small step's response would spoil the response to a pulse.</summary>
    private const double NoisyShare = 5e-4;

    /// <summary>
    /// Responses to a small and a large step that differ by this factor belong to an output that moves in jumps.
    /// </summary>
    private const double InconsistentFactor = 5;

    /// <summary>
    /// Where an output moves by less than this share of its largest change, its curvature is not known.
    /// </summary>
    private const double SmallestResponseShare = 0.03;

    private readonly HeavyGroup _group;
    private readonly GroupRun _unperturbed;
    private readonly PerturbedRun _largeStep;
    private readonly MeasuredResponse[] _smallSteps;

    // For each output value, its change under the large step: as run, and as the small steps predict it.
    private readonly double[] _observed;
    private readonly double[] _linear;

    /// <param name="done">The runs of <see cref="Steps"/>.</param>
    public Survey(HeavyGroup group, GroupRun unperturbed, PerturbedRun[] done)
    {
        _group = group;
        _unperturbed = unperturbed;
        _largeStep = done[0];
        _smallSteps = [.. done.Skip(1).Select(run => run.ResponseFrom(unperturbed))];
        _observed = _largeStep.ChangesFrom(unperturbed);
        _linear = [.. Enumerable.Range(0, _observed.Length).Select(Superpose)];
    }

    public static Perturbation[][] Steps(HeavyGroup group, Perturbations sizes) =>
        [
            [.. group.FirstStarts.Select(sizes.LargeStep)],
            .. group.FirstStarts.Select(start => new[] { sizes.SmallStep(start) }),
        ];

    /// <summary>
    /// That of a noisy group with several inputs has no steps yet, since their large steps were made together.
    /// </summary>
    public Measurement ToMeasurement()
    {
        if (!_group.Outputs.Any(IsNoisy))
        {
            double[] curvatures = [.. _group.Outputs.SelectMany(Curvatures)];
            double[] noNoise = new double[_group.Outputs.Length];
            return new Measurement(_unperturbed, IsNoisy: false, curvatures, noNoise, _smallSteps, Pulses: []);
        }

        // Two runs differ by the noise of both.
        double[] noise =
        [
            .. _group.Outputs.Select(output => Roughness.NoiseOf(output.KnownIn(_observed)) / Math.Sqrt(2)),
        ];
        MeasuredResponse[] steps = _group.Inputs.Length == 1 ? [_largeStep.ResponseFrom(_unperturbed)] : [];
        return new Measurement(_unperturbed, IsNoisy: true, new double[_observed.Length], noise, steps, Pulses: []);
    }

    private static double RootMeanSquare(double[] values) => Math.Sqrt(values.Average(value => value * value));

    private double Superpose(int output) =>
        _smallSteps.Zip(_largeStep.Applied, (response, step) => response.Changes[output] * step.Size).Sum();

    private bool IsNoisy(PortPath output)
    {
        double[] linear = output.KnownIn(_linear);
        double[] observed = output.KnownIn(_observed);
        double[] sizes = [RootMeanSquare(observed), RootMeanSquare(linear)];
        double signal = sizes.Max();
        if (signal <= RoundingShare * RootMeanSquare(_unperturbed.Outputs[output.Range]))
        {
            return false;
        }

        double[] misses = [.. linear.Zip(observed, (predicted, real) => predicted - real)];

        // The misses alone are rough where the large step crosses a threshold, and a response alone where it swings.
        double noise = Math.Min(Roughness.NoiseOf(misses), Roughness.NoiseOf(linear));
        return noise > NoisyShare * signal || signal > InconsistentFactor * sizes.Min();
    }

    /// <summary>
    /// Solves d + c d²/2 = observed for c, where d is the linear change. After an early end the last holds.
    /// </summary>
    private IEnumerable<double> Curvatures(PortPath output)
    {
        double[] linear = output.KnownIn(_linear);
        double floor = SmallestResponseShare * linear.Max(Math.Abs);
        double CurvatureOf(double predicted, double real) =>
            predicted == 0 ? 0 : 2 * (real - predicted) / (predicted * predicted + floor * floor);

        double[] known = [.. linear.Zip(output.KnownIn(_observed), CurvatureOf)];
        return known.Concat(Enumerable.Repeat(known[^1], output.Count - known.Length));
    }
}
