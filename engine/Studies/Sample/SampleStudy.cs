using CouplingEngine.Bus;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

internal sealed class SampleStudy : IStudy
{
    /// <summary>A multiple of every number of lanes, so that a run always has the same neighbors.</summary>
    private const int LaneBlock = 64;

    private const int MostPerRequest = 256,
        NumbersPerReply = 50_000,
        FewestRequests = 16,
        RequestsInFlight = 64,
        MostPilots = 32;

    private readonly Case _studyCase;
    private readonly SampleKeys _keys;
    private readonly Ensemble _ensemble;
    private readonly DrawRecorder? _recording;

    public SampleStudy(Case studyCase, SampleKeys keys)
    {
        (_studyCase, _keys, _ensemble) = (studyCase, keys, new Ensemble(studyCase));
        _ensemble.Check();
        foreach (ConfigNode percentile in keys.NodeOf("")["percentiles"]?.Items ?? [])
        {
            percentile.NumberWithin(0, 100);
        }

        Case inner = _ensemble.Typical;
        List<string>? known = inner.Study.OwnVariables is { } own
            ? [.. own, .. inner.Model.Quantities.Select(inner.Model.LabelOf), .. inner.Keys.Outputs.Keys]
            : null;
        foreach (string unknown in (keys.Record ?? []).Where(name => known?.Contains(name) == false))
        {
            throw keys.Error("record", $"there is no result '{unknown}'. {Suggestion.For(unknown, known!)}");
        }

        _recording = DrawRecorder.For(_ensemble);
    }

    private bool OnOnePlan => _recording is not null && !_ensemble.Parameters.Contains(null);

    private bool IsQuick => OnOnePlan && _ensemble.Typical.Model.Components.All(component => !component.IsPlain);

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [.. _ensemble.WarningsBeforeRun(_studyCase), .. ParametersThatReachNothing()];

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        Column[] columns = _recording?.Readings.Select(reading => reading.Column).ToArray()
            ?? ColumnsOfPilot(context.Monitor);
        BusClient bus = await context.ConnectAsync(_studyCase);
        var tally = new EnsembleStatistics(columns, _ensemble.Draws);
        await GatherAsync(sobol: false, tally.Add);
        if (_keys.Sobol && tally.Succeeded > 0)
        {
            await GatherAsync(sobol: true, batch => tally.AddSobol(batch, _ensemble.Uncertainties.Length));
        }

        Column[] dropped = tally.DropIncomplete();
        StudyResult result = new SampleReport(_ensemble, tally, columns, dropped).Result(_recording?.Study);
        result.Warnings.AddRange(tally.Succeeded > 0 ? Audit(context.Monitor) : []);
        return result;

        async Task GatherAsync(bool sobol, Action<SampleBatch> take)
        {
            List<SampleRequest> requests = [.. Requests(columns, sobol)];
            int answered = 0;
            await foreach (
                SampleBatch batch in bus.AskAllAsync<SampleRequest, SampleBatch>(
                    requests,
                    context.Monitor,
                    RequestsInFlight
                )
            )
            {
                take(batch);
                context.Observer?.Progress(sobol ? "Sobol indices" : "Draws", (double)++answered / requests.Count);
            }
        }
    }

    private IEnumerable<RunWarning> ParametersThatReachNothing()
    {
        if (!_ensemble.Typical.HasModel)
        {
            return [];
        }

        Model model = _ensemble.Typical.Model;
        HashSet<int> sources = model.SourcesOf(_recording?.Targets ?? model.SlotsOf(model.Quantities));
        return from varied in _ensemble.Uncertainties.Zip(_ensemble.Parameters)
            where varied.Second is { } parameter && !sources.Contains(parameter.Independent.Slot)
            select UnusedKeys.Warning(
                varied.First.Path,
                "no recorded result is computed from it. Remove it from 'vary', or record another result."
            );
    }

    private RunWarning[] Audit(ProgressMonitor monitor)
    {
        if (!IsQuick || _recording!.Study is not { } study)
        {
            return [];
        }

        using var run = new Run<Float64>(_recording.PlanFor(_ensemble), monitor);
        try
        {
            return [.. study.Audit(run, _ensemble.TrialDraws(MostPilots), SetDraw, _ensemble.Draws)];
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            // The trials go beyond what was asked, so that one fails says nothing about the sample.
            return [];
        }

        void SetDraw(int draw)
        {
            for (int uncertainty = 0; uncertainty < _ensemble.Uncertainties.Length; uncertainty++)
            {
                run.Set(study.Independents.Count + uncertainty, _ensemble.Value(uncertainty, draw, sobol: false));
            }
        }
    }

    private IEnumerable<SampleRequest> Requests(Column[] columns, bool sobol)
    {
        int block = IsQuick ? LaneBlock : 1,
            runsPerDraw = sobol ? _ensemble.RunsPerSobolDraw : 1,
            runs = _ensemble.Draws * runsPerDraw;
        double numbersPerRun = columns.Sum(column => column.MeanOnly ? 1.0 / block : 1);
        int wanted = _keys.Batch
            ?? (
                IsQuick
                    ? (int)Math.Min(Math.Min(MostPerRequest, NumbersPerReply / numbersPerRun), runs / FewestRequests)
                    : 1
            );
        int size = Math.Max(1, wanted / (block * runsPerDraw)) * block * runsPerDraw;
        for (int first = 0; first < runs; first += size)
        {
            yield return new SampleRequest(
                first,
                Math.Min(size, runs - first),
                sobol,
                block,
                OnOnePlan ? null : columns
            );
        }
    }

    /// <summary>The results of most studies are known only once one has run.</summary>
    private Column[] ColumnsOfPilot(ProgressMonitor monitor)
    {
        int[] pilots = [.. _ensemble.TrialDraws(MostPilots)];
        StudyResult pilot = null!;
        for (int i = 0; i < pilots.Length && pilot?.Outcome != Outcome.Done; i++)
        {
            // These draws run again with the others, and warn then.
            pilot = StudyEvaluator.Run(_ensemble, pilots[i], sobol: false, monitor with { Log = null });
        }

        if (pilot!.Outcome != Outcome.Done)
        {
            throw new RunException($"None of {pilots.Length} trial draws gave a result. The last: {pilot.Summary}");
        }

        string[] offered = [.. pilot.Rows.Select(row => row.Variable).Distinct()];
        string[] names = _keys.Record ?? [.. pilot.Headline.Select(row => row.Variable).Intersect(offered)];
        if (names.Except(offered).FirstOrDefault() is var unknown && (unknown is not null || names.Length == 0))
        {
            throw _keys.Error(
                "record",
                $"{(unknown is null ? "nothing is recorded" : $"there is no result '{unknown}'")}. {Suggestion.For(unknown ?? "", offered)}"
            );
        }

        return
        [
            .. from name in names.Distinct()
            from series in pilot.Rows.Where(row => row.Variable == name).GroupBy(row => row.Subcase)
            from row in DrawRecorder.Thinned([.. series], _keys)
            select new Column(name, row.Unit, row.Year, Subcase: row.Subcase),
        ];
    }
}

/// <summary>One draw of a sample, with all the results of the inner study.</summary>
internal sealed class SingleDraw : IStudy
{
    private readonly Case _drawn;
    private readonly string _values;

    public SingleDraw(Case studyCase, int draw)
    {
        var ensemble = new Ensemble(studyCase);
        ensemble.Check();
        _drawn =
            draw < ensemble.Draws
                ? ensemble.CaseOf(draw, sobol: false)
                : throw ensemble.Keys.Error(
                    "only",
                    $"there are {ensemble.Draws} draws, counted from 0. Give a number below that."
                );
        _values =
            $"Draw {draw}, with {string.Join(", ", ensemble.Uncertainties.Select((uncertainty, i) => $"{uncertainty.Name} = {ensemble.Value(i, draw, sobol: false)}"))}.";
    }

    public IEnumerable<RunWarning> WarningsBeforeRun() => _drawn.WarningsBeforeRun;

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult result = await _drawn.RunAsync(context);
        return result with { Summary = $"{_values} {result.Summary}" };
    }
}
