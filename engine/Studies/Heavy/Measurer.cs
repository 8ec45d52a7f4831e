namespace CouplingEngine.Studies.Heavy;

/// <summary>Measures how one group of heavy modules responds to its inputs.</summary>
internal sealed class Measurer(RealRuns runs, int groupIndex, HeavyGroup group)
{
    /// <summary>The first survey of a search only has to point the way, and so covers at most these years.</summary>
    private const int YearsOfFirstSurvey = 250;

    /// <summary>
    /// The steps of a noisy group end where the outputs that follow have this share of all their worth.
    /// </summary>
    private const double WorthAfterEarlyEnd = 0.02;

    public async Task<Measurement> SurveyAsync(GroupRun unperturbed)
    {
        var perturbations = new Perturbations(runs, groupIndex, group, unperturbed.Inputs, lastYear: null);
        PerturbedRun[] done = await perturbations.RunAsync(Survey.Steps(group, perturbations));
        return await CompleteAsync(new Survey(group, unperturbed, done), lastYear: null);
    }

    /// <summary>A short survey about inputs that have not been run yet, beside that run. Null if it fails.</summary>
    public async Task<Measurement?> TryRunAndSurveyAsync(double[] inputs)
    {
        int? lastYear = group.EarlyEnd(group.FirstYear + YearsOfFirstSurvey);
        var perturbations = new Perturbations(runs, groupIndex, group, inputs, lastYear);
        PerturbedRun[]? done = await perturbations.RunWithUnperturbedAsync(Survey.Steps(group, perturbations));
        return done is null ? null : await CompleteAsync(new Survey(group, done[0].Run, done[1..]), lastYear);
    }

    /// <summary>Adds the responses from some starts, to steps or pulses as each input needs them.</summary>
    public async Task<Measurement> AddAsync(Measurement measurement, int[] starts, GroupPrices prices)
    {
        int[] ofSteps = [.. starts.Where(start => measurement.NeedsSteps(group.InputAt(start)))];
        if (ofSteps.Length > 0)
        {
            measurement = await AddStepsAsync(measurement, ofSteps, EarlyEndFor(ofSteps, prices));
        }

        var perturbations = new Perturbations(runs, groupIndex, group, measurement.Base.Inputs, lastYear: null);
        Func<int, Perturbation> pulse = measurement.IsNoisy ? perturbations.LargePulse : perturbations.Pulse;
        MeasuredResponse[] pulses = await RespondAsync(
            measurement,
            perturbations,
            starts.Except(ofSteps).Select(pulse)
        );
        return measurement with { Pulses = [.. measurement.Pulses, .. pulses] };
    }

    private async Task<Measurement> CompleteAsync(Survey survey, int? lastYear)
    {
        Measurement measurement = survey.ToMeasurement();
        return measurement.Steps.Length > 0
            ? measurement
            : await AddStepsAsync(measurement, group.FirstStarts, lastYear);
    }

    private async Task<Measurement> AddStepsAsync(Measurement measurement, IEnumerable<int> starts, int? lastYear)
    {
        var perturbations = new Perturbations(runs, groupIndex, group, measurement.Base.Inputs, lastYear);
        MeasuredResponse[] steps = await RespondAsync(
            measurement,
            perturbations,
            starts.Select(perturbations.LargeStep)
        );
        return measurement with { Steps = [.. measurement.Steps, .. steps] };
    }

    /// <summary>The response to each of some perturbations by itself.</summary>
    private async Task<MeasuredResponse[]> RespondAsync(
        Measurement measurement,
        Perturbations perturbations,
        IEnumerable<Perturbation> each
    )
    {
        PerturbedRun[] done = await perturbations.RunAsync([.. each.Select(perturbation => new[] { perturbation })]);
        foreach (PerturbedRun run in measurement.IsNoisy ? done : [])
        {
            CheckRepeatable(run, measurement.Base);
        }

        return Array.ConvertAll(done, run => run.ResponseFrom(measurement.Base));
    }

    /// <summary>Null where the response to the last step would be seen for less than a fifth of the run.</summary>
    private int? EarlyEndFor(int[] starts, GroupPrices prices)
    {
        int year = group.Outputs.Max(output => LastYearOfWorth(output, prices));
        int lastStart = starts.Max(start => group.InputAt(start).YearAt(start));
        return 5 * (year - lastStart) >= year - group.FirstYear ? group.EarlyEnd(year) : null;
    }

    private static int LastYearOfWorth(PortPath output, GroupPrices prices)
    {
        double negligible = WorthAfterEarlyEnd * prices.Outputs[output.Range].Sum(Math.Abs);
        int position = output.Offset + output.Count - 1;
        double worthSoFar = Math.Abs(prices.Outputs[position]);
        while (position > output.Offset && worthSoFar <= negligible)
        {
            position--;
            worthSoFar += Math.Abs(prices.Outputs[position]);
        }

        return output.YearAt(position);
    }

    /// <summary>
    /// Until a perturbation begins, a perturbed run has the same inputs, and should give the same outputs.
    /// </summary>
    private void CheckRepeatable(PerturbedRun run, GroupRun unperturbed)
    {
        int start = run.Applied[0].Start;
        double lastSharedYear = SlopeInterpolation.StepAt(group.InputAt(start), start).From;
        double[] changes = run.ChangesFrom(unperturbed);
        foreach (PortPath output in group.Outputs)
        {
            double rounding = Survey.RoundingShare * unperturbed.Outputs[output.Range].Max(Math.Abs);
            var shared = output.Positions.Where(position => output.YearAt(position) <= lastSharedYear);
            double difference = shared.Select(position => Math.Abs(changes[position])).Append(0).Max();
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
