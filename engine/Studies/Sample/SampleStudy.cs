using CouplingEngine.Bus;
using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// Has the workers run an inner study for each draw of the uncertain parameters, and gathers the statistics.
/// </summary>
internal sealed class SampleStudy : IStudy
{
    /// <summary>A multiple of every number of lanes, so that a run always has the same neighbors.</summary>
    private const int RunsPerLaneBlock = 64;

    // These three set the size of a request for draws that run in lanes, unless the config gives a 'batch'.
    private const int MaxRunsPerRequest = 256;
    private const int MaxNumbersPerReply = 50_000;
    private const int MinRequests = 16;

    private const int RequestsInFlight = 64;
    private const int MaxTrialDraws = 32;

    private readonly Case _studyCase;
    private readonly SampleKeys _keys;
    private readonly Ensemble _ensemble;
    private readonly DrawRecorder? _recorder;

    public SampleStudy(Case studyCase, SampleKeys keys)
    {
        _studyCase = studyCase;
        _keys = keys;
        _ensemble = new Ensemble(studyCase);
        SampleChecks.CheckValues(_ensemble);
        SampleChecks.CheckRequestedResults(_ensemble);
        Prepared = new PreparedSample(_ensemble);
        _recorder = Prepared.Recorder;
    }

    public PreparedSample Prepared { get; }

    public IEnumerable<string> TableNames
    {
        get
        {
            string[] sobol = _keys.Sobol ? [SampleReport.SobolTableName] : [];
            return [FailureReport.TableName, .. sobol, .. _recorder?.Study?.TableNames ?? []];
        }
    }

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [
            .. _ensemble.Parameters.SelectMany(parameter => _keys.WarnIfOverridden(_studyCase, parameter.Path, "vary")),
            .. _ensemble.InnerCase.WarningsBeforeRun,
            .. WarningsOfUnusedParameters(),
        ];

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyContext pilot = context.ForPilot();
        Column[] columns = _recorder?.Columns ?? ColumnsOf(await RunUntilOneSucceedsAsync(pilot));
        BusClient bus = await context.ConnectAsync(_studyCase, pilot.SearchStart, sharesCase: Prepared.IsWorthSharing);
        var statistics = new EnsembleStatistics(columns, _ensemble.Draws);
        await GatherAsync(bus, Requests(columns, sobol: false), statistics.Add, "Draws", context);
        if (_keys.Sobol && statistics.SuccessfulDraws > 0)
        {
            await GatherAsync(bus, Requests(columns, sobol: true), AddSobol, "Sobol indices", context);
        }

        Column[] dropped = statistics.DropIncomplete();
        StudyResult result = new SampleReport(_ensemble, statistics, dropped).Write(_recorder);
        if (statistics.SuccessfulDraws > 0)
        {
            result.Warnings.AddRange(AuditInnerStudy(context.Monitor));
        }

        return result;

        void AddSobol(SampleBatch batch) => statistics.AddSobol(batch, _ensemble.Parameters.Length);
    }

    /// <param name="addBatch">Gets the replies in the order of the requests.</param>
    private static async Task GatherAsync(
        BusClient bus,
        List<SampleRequest> requests,
        Action<SampleBatch> addBatch,
        string progressLabel,
        StudyContext context
    )
    {
        var batches = bus.AskAllAsync<SampleRequest, SampleBatch>(requests, context.Monitor, RequestsInFlight);
        int answered = 0;
        await foreach (SampleBatch batch in batches)
        {
            addBatch(batch);
            answered++;
            context.Observer?.Progress(progressLabel, (double)answered / requests.Count);
        }
    }

    private IEnumerable<RunWarning> WarningsOfUnusedParameters()
    {
        const string Reason =
            "no recorded result is computed from it. Remove it from 'vary', or record another result.";
        if (!_ensemble.InnerCase.HasModel)
        {
            yield break;
        }

        Model model = _ensemble.InnerCase.Model;
        SlotSet usedSlots = model.SourcesOf(_recorder?.Targets ?? model.SlotsOf(model.Quantities));
        foreach (var (parameter, modelParameter) in _ensemble.Parameters.Zip(_ensemble.ModelParameters))
        {
            if (modelParameter is not null && !usedSlots.Contains(modelParameter.Independent.Slot))
            {
                yield return UnusedKeys.NoEffectWarning(parameter.Path, Reason);
            }
        }
    }

    /// <summary>Lets the inner study try a few draws for what would make the mean misleading.</summary>
    private RunWarning[] AuditInnerStudy(ProgressMonitor monitor)
    {
        if (!Prepared.RunsInLanes || _recorder!.Study is not { } study)
        {
            return [];
        }

        try
        {
            return
            [
                .. study.CheckTrialDraws(new TrialRuns(Prepared, [.. _ensemble.TrialDraws(MaxTrialDraws)], monitor)),
            ];
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            // The trials go beyond what was asked, so that one fails says nothing about the sample.
            return [];
        }
    }

    private List<SampleRequest> Requests(Column[] columns, bool sobol)
    {
        int runsPerBlock = Prepared.RunsInLanes ? RunsPerLaneBlock : 1;
        int runsPerDraw = sobol ? _ensemble.RunsPerSobolDraw : 1;
        int runs = _ensemble.Draws * runsPerDraw;
        Column[] results = Array.FindAll(columns, column => !column.IsAuxiliary);
        int preferredSize = _keys.Batch ?? DefaultRequestSize(results, runs);

        // A request holds whole blocks and whole draws.
        int smallestSize = runsPerBlock * runsPerDraw;
        int size = Math.Max(1, preferredSize / smallestSize) * smallestSize;

        Column[]? requestedColumns = Prepared.UsesOnePlan ? null : results;
        List<SampleRequest> requests = [];
        for (int first = 0; first < runs; first += size)
        {
            int count = Math.Min(size, runs - first);
            requests.Add(new SampleRequest(first, count, sobol, runsPerBlock, requestedColumns));
        }

        return requests;
    }

    private int DefaultRequestSize(Column[] columns, int runs)
    {
        if (!Prepared.RunsInLanes)
        {
            return 1;
        }

        double numbersPerRun = columns.Sum(column => column.MeanOnly ? 1.0 / RunsPerLaneBlock : 1);
        double runsPerReply = Math.Min(MaxRunsPerRequest, MaxNumbersPerReply / numbersPerRun);
        return (int)Math.Min(runsPerReply, runs / MinRequests);
    }

    /// <summary>The results of most studies are known only once one has run.</summary>
    private Column[] ColumnsOf(StudyResult trial)
    {
        ILookup<string, ResultRow> rowsByVariable = trial.Rows.ToLookup(row => row.Variable);
        List<string> available = [.. rowsByVariable.Select(rows => rows.Key)];
        IEnumerable<string> ofHeadline = trial.Headline.Select(row => row.Variable).Intersect(available);
        string[] names = RecordedNames.Expand(_keys, available) ?? [.. ofHeadline];
        if (names.Length == 0)
        {
            throw _keys.Error("record", $"nothing is recorded. {Suggestion.For("", available)}");
        }

        List<Column> columns = [];
        foreach (string name in names)
        {
            foreach (var series in rowsByVariable[name].GroupBy(row => row.Subcase))
            {
                List<ResultRow> kept = RecordedYears.Filter([.. series], _keys);
                columns.AddRange(kept.Select(row => new Column(name, row.Unit, row.Year, Subcase: row.Subcase)));
            }
        }

        return [.. columns];
    }

    /// <param name="pilot">Drops the warnings, which these draws raise again when they run with the others.</param>
    private async Task<StudyResult> RunUntilOneSucceedsAsync(StudyContext pilot)
    {
        int[] draws = [.. _ensemble.TrialDraws(MaxTrialDraws)];
        string? lastFailure = null;
        foreach (int draw in draws)
        {
            StudyResult result = await RunTrialAsync(draw, pilot);
            if (result.Outcome == Outcome.Done)
            {
                return result;
            }

            lastFailure = result.Summary;
        }

        throw new RunException($"None of {draws.Length} trial draws gave a result. The last: {lastFailure}");
    }

    /// <summary>
    /// A search with heavy modules uses all workers, and leaves in the context where every draw starts.
    /// </summary>
    private async Task<StudyResult> RunTrialAsync(int draw, StudyContext pilot)
    {
        if (_ensemble.InnerCase.Study is not IHeavyStudy { Heavy: not null })
        {
            return StudyEvaluator.RunInnerStudy(_ensemble, draw, sobol: false, pilot.Monitor);
        }

        try
        {
            return await _ensemble.CaseOf(draw, sobol: false).RunAsync(pilot);
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return new StudyResult(Outcome.Failed, error.Message);
        }
    }
}
