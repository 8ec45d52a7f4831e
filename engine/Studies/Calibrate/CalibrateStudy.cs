using CouplingEngine.Bus;
using CouplingEngine.Studies.Sweep;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>Gathers the data, the reference's over the bus, and then fits: once, or at each point of a design.</summary>
internal sealed class CalibrateStudy : IStudy
{
    private readonly Case _studyCase;
    private readonly CalibrateKeys _keys;
    private readonly LikelihoodGrid? _likelihood;

    public CalibrateStudy(Case studyCase, CalibrateKeys keys)
    {
        (_studyCase, _keys) = (studyCase, keys);
        keys.CheckAgreement();
        foreach (TrialRequest trial in Trials(keys.Design.CoveringPoints()))
        {
            new CalibrationRun(studyCase, trial).Check();
        }

        foreach (
            var twice in keys
                .Fit.GroupBy(parameter => parameter.In(studyCase.Model).Path)
                .Where(same => same.Count() > 1)
        )
        {
            throw twice.Last().Error("parameter", $"'{twice.Key}' is listed twice. Keep one.");
        }

        if (
            keys.Method != FitMethod.Path
            && studyCase.Model.Components.FirstOrDefault(module => module.IsPlain) is { } plain
        )
        {
            throw keys.Error(
                "method",
                $"{plain} keeps its state to itself, so its steps cannot start from the data. Use \"method\": \"path\"."
            );
        }

        FittedPreset.Check(studyCase, keys);
        _likelihood = keys.Likelihood.Count == 0 ? null : new LikelihoodGrid(studyCase.Model, keys);
    }

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        SweepGrid design = _keys.Design;
        int[] points = [.. Enumerable.Range(0, design.Count)];
        Dictionary<TrialRequest, List<ResultRow>> references = await ReferencesAsync([.. Trials(points)], context);
        if (_keys.Pooled || design.Axes.Length == 0)
        {
            return Fit(_studyCase, points, references, context.Monitor);
        }

        StudyResult[] fits =
        [
            .. points.Select(point =>
            {
                context.Observer?.Progress("Fits", (double)point / points.Length);
                return Fit(
                    new CalibrationRun(_studyCase, new TrialRequest(point, false)).Fitted,
                    [point],
                    references,
                    context.Monitor
                );
            }),
        ];
        return ResponseSurface.Of(design, fits);
    }

    private IEnumerable<TrialRequest> Trials(IEnumerable<int> points) =>
        points
            .SelectMany(point => new TrialRequest[] { new(point, false), new(point, true) })
            .Where(trial => !trial.Validation || _keys.Validate is not null);

    private async Task<Dictionary<TrialRequest, List<ResultRow>>> ReferencesAsync(
        TrialRequest[] trials,
        StudyContext context
    )
    {
        Dictionary<TrialRequest, List<ResultRow>> series = [];
        if (_keys.Reference is not null)
        {
            BusClient bus = await context.ConnectAsync(_studyCase);
            await foreach (
                List<ResultRow> rows in bus.AskAllAsync<TrialRequest, List<ResultRow>>(trials, context.Monitor)
            )
            {
                series.Add(trials[series.Count], rows);
                context.Observer?.Progress("Reference runs", (double)series.Count / trials.Length);
            }
        }

        return series;
    }

    private StudyResult Fit(
        Case studyCase,
        int[] points,
        Dictionary<TrialRequest, List<ResultRow>> references,
        ProgressMonitor monitor
    )
    {
        List<ModelErrors> opened = [];
        try
        {
            var fit = new Calibration(
                studyCase,
                _keys,
                [
                    .. points.Select(point => new FittedRun(
                        points.Length > 1 ? _keys.Design.NameOf(point) : null,
                        Open(new TrialRequest(point, false), stepwise: _keys.Method != FitMethod.Path),
                        _keys.Validate is null ? null : Open(new TrialRequest(point, true), stepwise: false)
                    )),
                ]
            );
            StudyResult result = new FitReport(fit).Write();
            _likelihood?.AddTo(result, fit);
            return result;
        }
        finally
        {
            opened.ForEach(comparison => comparison.Dispose());
        }

        ModelErrors Open(TrialRequest which, bool stepwise)
        {
            var trial = new CalibrationRun(_studyCase, which);
            opened.Add(
                new ModelErrors(
                    trial.Fitted.Model,
                    _keys.Fit,
                    trial.Observations(references.GetValueOrDefault(which) ?? []),
                    stepwise,
                    monitor
                )
            );
            return opened[^1];
        }
    }
}
