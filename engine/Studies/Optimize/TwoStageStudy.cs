namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// Two optimizations in a row, of which the second keeps one control as the first chose it. That gives a policy chosen
/// in one world and lived with in another, such as a baseline that ignores damages.
/// </summary>
internal sealed class TwoStageStudy : IStudy
{
    private readonly Case _firstStage;
    private readonly Case _secondStage;
    private readonly Quantity[] _keptControls;
    private readonly int _lastKeptYear;

    public TwoStageStudy(Case studyCase, FirstStageKeys keys)
    {
        _secondStage = studyCase.With("study.first", ConfigNode.Null(keys.With.Origin));
        _firstStage = _secondStage.With(keys.With.AllMembers);
        _firstStage.Check();

        _keptControls = _firstStage.Model.RequireEach(keys.NodeOf("keep"));
        if (_keptControls[0].Port is not Control)
        {
            throw keys.Error("keep", $"'{keys.Keep}' is not a control. Name one that the optimizer sets.");
        }

        int firstYear = _keptControls[0].Clock.Start;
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
        Case second = _secondStage.With(_keptControls.Select(control => Keep(control, first)));
        return await second.Study.RunAsync(context);
    }

    /// <summary>The change that fixes a control at the values of the first stage.</summary>
    private KeyValuePair<string, ConfigNode> Keep(Quantity control, StudyResult first)
    {
        string label = _firstStage.Model.LabelOf(control);
        var rows = first.Rows.Where(row => row.Variable == label && row.Year <= _lastKeptYear);
        var values = new TimeSeries(rows.Select(row => KeyValuePair.Create(row.Year!.Value, row.Value)));
        return KeyValuePair.Create($"modules.{control.FullName}", ConfigNode.Of(values, _secondStage.Config.Origin));
    }
}
