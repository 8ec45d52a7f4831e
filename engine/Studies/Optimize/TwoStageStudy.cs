namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// Two optimizations in a row, of which the second keeps one control as the first chose it. That gives a policy chosen
/// in one world and lived with in another, such as a baseline that ignores damages.
/// </summary>
internal sealed class TwoStageStudy : IStudy
{
    private readonly Case _firstStage;
    private readonly Case _secondStage;
    private readonly Quantity _keptControl;
    private readonly int _lastKeptYear;

    public TwoStageStudy(Case studyCase, FirstStageKeys keys)
    {
        _secondStage = studyCase.With("study.first", ConfigNode.Null(keys.With.Origin));
        _firstStage = _secondStage.With(keys.With.AllMembers);
        _firstStage.Check();

        _keptControl = _firstStage.Model.Require(keys.NodeOf("keep"));
        if (_keptControl.Port is not Control)
        {
            throw keys.Error("keep", $"'{keys.Keep}' is not a control. Name one that the optimizer sets.");
        }

        int firstYear = _keptControl.Clock.Start;
        if (keys.Until < firstYear)
        {
            throw keys.Error("until", $"'{keys.Keep}' starts in {firstYear}. Give that year or a later one.");
        }

        _lastKeptYear = keys.Until;
    }

    public IEnumerable<string>? OwnVariables => _secondStage.Study.OwnVariables;

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [
            .. _secondStage.Study.WarningsBeforeRun(),
            .. _firstStage.WarningsBeforeRun.Select(warning => warning.RaisedIn("In the first stage")),
        ];

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult first = await _firstStage.Study.RunAsync(context);
        if (first.Outcome != Outcome.Done)
        {
            return first with { Summary = "In the first stage: " + first.Summary };
        }

        // The second stage is another problem, so it does not start from the solution of the first.
        context.WarmStart = null;
        var keptValues = ConfigNode.Of(KeptValues(first), _secondStage.Config.Origin);
        Case second = _secondStage.With($"modules.{_keptControl.FullName}", keptValues);
        return await second.Study.RunAsync(context);
    }

    private TimeSeries KeptValues(StudyResult first)
    {
        string label = _firstStage.Model.LabelOf(_keptControl);
        var rows = first.Rows.Where(row => row.Variable == label && row.Year <= _lastKeptYear);
        return new TimeSeries(rows.Select(row => KeyValuePair.Create(row.Year!.Value, row.Value)));
    }
}
