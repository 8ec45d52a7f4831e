using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Heavy;

/// <summary>Measures how one group of heavy modules responds to its inputs.</summary>
internal sealed class Measurer(RealRuns runs, int groupIndex, HeavyGroup group)
{
    /// <summary>Noise of this share of a small step's response would spoil the response to a pulse.</summary>
    private const double NoisyShare = 5e-4;

    /// <summary>A large step that differs by this share from what the small ones predict shows more than curvature.</summary>
    private const double InconsistentShare = 0.3;

    /// <summary>Where an output moves by less than this share of its largest change, its curvature is not known.</summary>
    private const double SmallestResponseShare = 0.03;

    /// <summary>A change below this share of an output's size is taken for rounding.</summary>
    private const double RoundingShare = 1e-9;

    private IEnumerable<int> FirstStarts => group.Inputs.Select(input => input.Offset + input.FirstFree);

    /// <summary>
    /// A first look: a small step in each input from its first period on, and a large one in all together. The small
    /// ones give rough slopes. The large one shows the curvature, or that the small ones are lost in noise.
    /// </summary>
    public async Task<Measurement> SurveyAsync(GroupRun unperturbed)
    {
        Perturbations perturbations = About(unperturbed);
        IEnumerable<Perturbation[]> smallSteps = FirstStarts.Select(start => new[] { perturbations.SmallStep(start) });
        PerturbedRun[] done = await perturbations.RunAsync(
            [[.. FirstStarts.Select(perturbations.LargeStep)], .. smallSteps]
        );

        PerturbedRun large = done[0];
        MeasuredResponse[] steps = [.. done.Skip(1).Select(run => run.Response)];
        double[] linear = Superpose(steps, large.Applied);
        if (!group.Outputs.Any(output => IsNoisy(output, unperturbed, linear, large.Changes)))
        {
            double[] curvatures = [.. group.Outputs.SelectMany(output => Curvatures(output, linear, large.Changes))];
            double[] noNoise = new double[group.Outputs.Length];
            return new Measurement(unperturbed, IsNoisy: false, curvatures, noNoise, steps, Pulses: []);
        }

        // Two runs differ by the noise of both.
        double[] noise = [.. group.Outputs.Select(path => Roughness.NoiseOf(large.Changes[path.Range]) / Math.Sqrt(2))];
        var noisy = new Measurement(unperturbed, IsNoisy: true, new double[linear.Length], noise, [], Pulses: []);
        return steps.Length == 1 ? noisy with { Steps = [large.Response] } : await AddAsync(noisy, FirstStarts);
    }

    /// <summary>Adds responses from some starts: to large steps if the group is noisy, and else to small pulses.</summary>
    public async Task<Measurement> AddAsync(Measurement measurement, IEnumerable<int> starts)
    {
        Perturbations perturbations = About(measurement.Base);
        Func<int, Perturbation> perturb = measurement.IsNoisy ? perturbations.LargeStep : perturbations.Pulse;
        PerturbedRun[] done = await perturbations.RunAsync(starts.Select(start => new[] { perturb(start) }));
        IEnumerable<MeasuredResponse> responses = done.Select(run => run.Response);
        if (!measurement.IsNoisy)
        {
            return measurement with { Pulses = [.. measurement.Pulses, .. responses] };
        }

        foreach (PerturbedRun run in done)
        {
            CheckRepeatable(run, measurement.Base);
        }

        return measurement with
        {
            Steps = [.. measurement.Steps, .. responses],
        };
    }

    /// <summary>The changes that some steps together would cause in a linear group.</summary>
    private static double[] Superpose(MeasuredResponse[] responses, Perturbation[] steps)
    {
        double ChangeOf(int output) => responses.Zip(steps, (response, step) => response.Changes[output] * step.Size).Sum();

        return [.. Enumerable.Range(0, responses[0].Changes.Length).Select(ChangeOf)];
    }

    private static bool IsNoisy(PortPath output, GroupRun unperturbed, double[] linear, double[] observed)
    {
        double[] misses = [.. linear[output.Range].Zip(observed[output.Range], (predicted, real) => predicted - real)];
        double signal = Math.Max(RootMeanSquare(observed[output.Range]), RootMeanSquare(linear[output.Range]));
        if (signal <= RoundingShare * RootMeanSquare(unperturbed.Outputs[output.Range]))
        {
            return false;
        }

        return Roughness.NoiseOf(misses) > NoisyShare * signal || RootMeanSquare(misses) > InconsistentShare * signal;
    }

    /// <summary>Solves d + c d²/2 = observed for c, where d is the linear change.</summary>
    private static IEnumerable<double> Curvatures(PortPath output, double[] linear, double[] observed)
    {
        double floor = SmallestResponseShare * linear[output.Range].Max(Math.Abs);
        return linear[output.Range].Zip(observed[output.Range], CurvatureOf);

        double CurvatureOf(double predicted, double real) =>
            predicted == 0 ? 0 : 2 * (real - predicted) / (predicted * predicted + floor * floor);
    }

    private static double RootMeanSquare(double[] values) => Math.Sqrt(values.Average(value => value * value));

    private Perturbations About(GroupRun unperturbed) => new(runs, groupIndex, group, unperturbed);

    /// <summary>Until a step begins, a perturbed run has the same inputs, and should give the same outputs.</summary>
    private void CheckRepeatable(PerturbedRun run, GroupRun unperturbed)
    {
        int start = run.Applied[0].Start;
        double lastSharedYear = SlopeInterpolation.StepAt(group.InputAt(start), start).From;
        foreach (PortPath output in group.Outputs)
        {
            double rounding = RoundingShare * unperturbed.Outputs[output.Range].Max(Math.Abs);
            var shared = output.FreePositions.Where(position => output.YearAt(position) <= lastSharedYear);
            double difference = shared.Select(position => Math.Abs(run.Changes[position])).Append(0).Max();
            if (difference > rounding)
            {
                throw new NoGuideException(
                    $"Two runs of {group} with the same inputs up to {lastSharedYear} differ by {difference:G2} "
                        + $"in '{output.Port.Name}' before then, so no run can confirm another. "
                        + "Start it afresh in its first period, and take any random numbers from its random stream."
                );
            }
        }
    }
}
