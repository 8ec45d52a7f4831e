namespace CouplingEngine.Studies.Heavy;

/// <summary>A change of one input of a group, in one period or from that period on.</summary>
/// <param name="Start">The position of the first value that changes.</param>
/// <param name="Size">In the coordinate in which the response is linear.</param>
internal sealed record Perturbation(int Start, double Size, bool IsStep);

/// <summary>A perturbed run, with the perturbations that were in fact applied.</summary>
internal sealed record PerturbedRun(Perturbation[] Applied, GroupRun Run)
{
    /// <summary>For each output value, its change from the unperturbed run; NaN after an early end.</summary>
    public double[] ChangesFrom(GroupRun unperturbed) =>
        [.. Run.Outputs.Zip(unperturbed.Outputs, (perturbed, before) => perturbed - before)];

    /// <summary>The response per unit of a run's only perturbation.</summary>
    public MeasuredResponse ResponseFrom(GroupRun unperturbed) =>
        new(Applied[0].Start, Array.ConvertAll(ChangesFrom(unperturbed), change => change / Applied[0].Size));
}

/// <summary>Chooses the sizes of perturbations of a group's inputs, and has the workers make those runs.</summary>
/// <param name="lastYear">The year in which perturbed runs may end; null for whole runs.</param>
internal sealed class Perturbations(
    RealRuns runs,
    int groupIndex,
    HeavyGroup group,
    double[] unperturbed,
    int? lastYear
)
{
    // The sizes are shares of the input's scale.

    /// <summary>In the logarithm of carbon this is worth about 0.2 K, well above the noise of a 3-D climate.</summary>
    private const double LargeStepShare = 0.05;

    private const double SmallStepShare = 0.001;

    /// <summary>A pulse lasts one period, so it needs more size than a step to stand above rounding.</summary>
    private const double PulseShare = 0.003;

    /// <summary>A large pulse emits as much as a large step does in so many years.</summary>
    private const double YearsOfLargePulse = 100;

    public Perturbation LargeStep(int start) => Create(start, LargeStepShare, isStep: true);

    public Perturbation SmallStep(int start) => Create(start, SmallStepShare, isStep: true);

    public Perturbation Pulse(int start) => Create(start, PulseShare, isStep: false);

    /// <summary>For emissions. It is upward, since it is larger than they often are.</summary>
    public Perturbation LargePulse(int start)
    {
        PortPath input = group.InputAt(start);
        double share = LargeStepShare * YearsOfLargePulse / input.Component.Clock.Step;
        return new Perturbation(start, share * input.Scale(unperturbed), IsStep: false);
    }

    /// <summary>Makes one run for each set of perturbations, in parallel. One that fails is tried in reverse.</summary>
    /// <exception cref="NoGuideException">A run fails in both directions.</exception>
    public async Task<PerturbedRun[]> RunAsync(Perturbation[][] sets) =>
        await ReverseFailedAsync(sets, await runs.RunGroupsAsync(sets.Select(Apply)));

    /// <summary>
    /// The same with the unperturbed run beside them, which comes first in the result. Null if that fails.
    /// </summary>
    public async Task<PerturbedRun[]?> RunWithUnperturbedAsync(Perturbation[][] sets)
    {
        var whole = new GroupInputs(groupIndex, unperturbed, LastYear: null);
        GroupRun?[] done = await runs.RunGroupsAsync(sets.Select(Apply).Prepend(whole));
        return done[0] is null
            ? null
            : await ReverseFailedAsync(
                [
                    [],
                    .. sets,
                ],
                done
            );
    }

    private async Task<PerturbedRun[]> ReverseFailedAsync(Perturbation[][] sets, GroupRun?[] done)
    {
        Perturbation[][] applied = [.. sets];
        int[] failed = [.. Enumerable.Range(0, done.Length).Where(index => done[index] is null)];
        foreach (int index in failed)
        {
            applied[index] = [.. applied[index].Select(change => change with { Size = -change.Size })];
        }

        GroupRun?[] reversed = await runs.RunGroupsAsync(failed.Select(index => Apply(applied[index])));
        foreach (var (index, run) in failed.Zip(reversed))
        {
            done[index] = run ?? throw FailsBothWays();
        }

        return [.. applied.Zip(done, (set, run) => new PerturbedRun(set, run!))];
    }

    private NoGuideException FailsBothWays() =>
        new(
            $"The response of {group} cannot be measured, since it fails for both higher and lower inputs. "
                + $"{runs.LastFailure} Make it accept inputs within {LargeStepShare:0%} of those of a policy."
        );

    /// <summary>
    /// It goes down, toward a policy, unless the lowest value is about zero, where a module may have a kink.
    /// </summary>
    private Perturbation Create(int start, double share, bool isStep)
    {
        PortPath input = group.InputAt(start);
        double size = share * input.Scale(unperturbed);
        double lowest = unperturbed[input.Range].Min();
        bool crossesZero = !input.IsLogarithmic && Math.Abs(lowest) < size;
        return new Perturbation(start, crossesZero ? size : -size, isStep);
    }

    private GroupInputs Apply(Perturbation[] perturbations)
    {
        double[] inputs = [.. unperturbed];
        foreach (var (start, size, isStep) in perturbations)
        {
            PortPath input = group.InputAt(start);
            int end = isStep ? input.Offset + input.Count : start + 1;
            for (int position = start; position < end; position++)
            {
                inputs[position] = input.Shift(inputs[position], size);
            }
        }

        return new GroupInputs(groupIndex, inputs, lastYear);
    }
}
