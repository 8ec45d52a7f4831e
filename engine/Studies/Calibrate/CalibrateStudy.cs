using CouplingEngine.Bus;
using CouplingEngine.Studies.Sweep;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>Gathers the data, the reference's over the bus, and then fits: once, or at each point of a design.</summary>
internal sealed class CalibrateStudy : IStudy
{
    private readonly Case _subject;
    private readonly CalibrateKeys _keys;
    private readonly LikelihoodGrid? _likelihood;

    public CalibrateStudy(Case subject, CalibrateKeys keys)
    {
        (_subject, _keys) = (subject, keys);
        keys.CheckAgreement();
        foreach (TrialRequest trial in Trials(keys.Design.Samples()))
        {
            new Trial(subject, trial).Check();
        }

        foreach (var twice in keys.Fit.GroupBy(parameter => parameter.In(subject.Model).Path).Where(same => same.Count() > 1))
        {
            throw twice.Last().Error("parameter", $"'{twice.Key}' is listed twice. Keep one.");
        }

        if (keys.Method != FitMethod.Path && subject.Model.Components.FirstOrDefault(module => module.IsPlain) is { } plain)
        {
            throw keys.Error("method", $"{plain} keeps its state to itself, so its steps cannot start from the data. Use \"method\": \"path\".");
        }

        FittedPreset.Check(subject, keys);
        _likelihood = keys.Likelihood.Count == 0 ? null : new LikelihoodGrid(subject.Model, keys);
    }

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        SweepGrid design = _keys.Design;
        int[] points = [.. Enumerable.Range(0, design.Count)];
        Dictionary<TrialRequest, List<ResultRow>> references = await ReferencesAsync([.. Trials(points)], context);
        if (_keys.Pooled || design.Axes.Length == 0)
        {
            return Fit(_subject, points, references, context.Supervision);
        }

        StudyResult[] fits = [.. points.Select(point =>
        {
            context.Observer?.Progress("Fits", (double)point / points.Length);
            return Fit(new Trial(_subject, new TrialRequest(point, false)).Fitted, [point], references, context.Supervision);
        })];
        return ResponseSurface.Of(design, fits);
    }

    private IEnumerable<TrialRequest> Trials(IEnumerable<int> points) =>
        points.SelectMany(point => new TrialRequest[] { new(point, false), new(point, true) }).Where(trial => !trial.Validation || _keys.Validate is not null);

    private async Task<Dictionary<TrialRequest, List<ResultRow>>> ReferencesAsync(TrialRequest[] trials, StudyContext context)
    {
        Dictionary<TrialRequest, List<ResultRow>> series = [];
        if (_keys.Reference is not null)
        {
            BusClient bus = await context.ConnectAsync(_subject);
            await foreach (List<ResultRow> rows in bus.AskAllAsync<TrialRequest, List<ResultRow>>(trials, context.Supervision))
            {
                series.Add(trials[series.Count], rows);
                context.Observer?.Progress("Reference runs", (double)series.Count / trials.Length);
            }
        }

        return series;
    }

    private StudyResult Fit(Case subject, int[] points, Dictionary<TrialRequest, List<ResultRow>> references, Supervision supervision)
    {
        List<Comparison> opened = [];
        try
        {
            var fit = new Calibration(subject, _keys, [.. points.Select(point => new FittedRun(
                points.Length > 1 ? _keys.Design.NameOf(point) : null,
                Open(new TrialRequest(point, false), stepwise: _keys.Method != FitMethod.Path),
                _keys.Validate is null ? null : Open(new TrialRequest(point, true), stepwise: false)))]);
            StudyResult result = new FitReport(fit).Write();
            _likelihood?.AddTo(result, fit);
            return result;
        }
        finally
        {
            opened.ForEach(comparison => comparison.Dispose());
        }

        Comparison Open(TrialRequest which, bool stepwise)
        {
            var trial = new Trial(_subject, which);
            opened.Add(new Comparison(trial.Fitted.Model, _keys.Fit, trial.Observations(references.GetValueOrDefault(which) ?? []), stepwise, supervision));
            return opened[^1];
        }
    }
}
