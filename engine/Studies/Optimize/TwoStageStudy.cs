namespace CouplingEngine.Studies.Optimize;

/// <summary>The <c>first</c> of an optimization.</summary>
internal sealed class FirstStageKeys : ConfigSection
{
    [Description("what differs in the first optimization, written like a case.")]
    public required ConfigNode With { get; init; }

    [Description("the control that keeps the values of the first optimization.")]
    public required string Keep { get; init; }

    [Description("The last year in which it keeps them.")]
    public int Until { get; init; } = int.MaxValue;
}

/// <summary>A policy chosen in one world and lived with in another, such as a baseline that ignores damages.</summary>
internal sealed class TwoStageStudy : IStudy
{
    private readonly Case _first,
        _second;
    private readonly Quantity _kept;
    private readonly int _until;

    public TwoStageStudy(Case studyCase, FirstStageKeys keys)
    {
        _second = studyCase.With("study.first", ConfigNode.Null(keys.With.Origin));
        _first = _second.With(keys.With.AllMembers);
        _first.Check();
        _kept = _first.Model.Require(keys.NodeOf("keep"));
        _until =
            _kept.Port is not Control
                ? throw keys.Error("keep", $"'{keys.Keep}' is not a control. Name one that the optimizer sets.")
            : keys.Until < _kept.Clock.Start
                ? throw keys.Error(
                    "until",
                    $"'{keys.Keep}' starts in {_kept.Clock.Start}. Give that year or a later one."
                )
            : keys.Until;
    }

    public IEnumerable<string>? OwnVariables => _second.Study.OwnVariables;

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [
            .. _second.Study.WarningsBeforeRun(),
            .. _first.WarningsBeforeRun.Select(warning => warning.In("In the first stage")),
        ];

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult first = await _first.Study.RunAsync(context);
        if (first.Outcome != Outcome.Done)
        {
            return first with { Summary = "In the first stage: " + first.Summary };
        }

        string label = _first.Model.LabelOf(_kept);
        var kept = new TimeSeries(
            first
                .Rows.Where(row => row.Variable == label && row.Year <= _until)
                .Select(row => KeyValuePair.Create(row.Year!.Value, row.Value))
        );
        context.WarmStart = null;
        return await _second
            .With($"modules.{_kept.FullName}", ConfigNode.Of(kept, _second.Config.Origin))
            .Study.RunAsync(context);
    }
}
