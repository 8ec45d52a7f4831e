namespace CouplingEngine.Studies.Compare;

[Study(
    "compare",
    "Runs a study twice, and gives the differences and the net benefit of the first run over the second."
)]
internal sealed class CompareKeys : OuterStudyKeys
{
    [Description("what differs in the run to compare with, written like a case.")]
    public required ConfigNode Against { get; init; }

    [Description("The scalar whose gain is the benefit.")]
    public string Welfare { get; init; } = SharedQuantities.Welfare;

    [Description("The year in whose consumption the benefit is counted. By default, the first.")]
    public int? ValuedIn { get; init; }

    public override IStudy Prepare(Case studyCase) => new CompareStudy(studyCase, this);
}

internal sealed class CompareStudy : IStudy
{
    private readonly Case _policy,
        _baseline;
    private readonly CompareKeys _keys;
    private readonly Quantity? _consumption;

    public CompareStudy(Case studyCase, CompareKeys keys)
    {
        _keys = keys;
        _policy = keys.Inner(studyCase).Varying(keys.Against.AllMembers.Keys);
        _baseline = _policy.With(keys.Against.AllMembers).Varying(keys.Against.AllMembers.Keys);
        _policy.Check();
        _baseline.Check();
        _consumption = _policy.HasModel
            ? _policy.Model.Find(SharedQuantities.Consumption, keys.NodeOf("valued_in"))
            : null;
        if (keys.ValuedIn is { } year && !(year >= _consumption?.Clock.Start && year <= _consumption.Clock.End))
        {
            throw keys.Error(
                "valued_in",
                _consumption is null
                    ? "the model gives no 'consumption' to count a benefit in. Remove this key."
                    : $"consumption runs from {_consumption.Clock}. Give a year within that span."
            );
        }
    }

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [.. _policy.WarningsBeforeRun, .. _baseline.WarningsBeforeRun.Select(InBaseline)];

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult policy = await _policy.RunAsync(context);
        context.WarmStart = null;
        StudyResult baseline = policy.Outcome == Outcome.Done ? await _baseline.RunAsync(context) : policy;
        if (baseline.Outcome != Outcome.Done)
        {
            return baseline;
        }

        List<ResultRow> differences =
        [
            .. policy.Rows.Join(baseline.Rows, Identity, Identity, (row, against) =>
                row with
                {
                    Value = row.Value - against.Value,
                }
            ),
        ];
        ResultRow? gain = differences.Find(row => row.Variable == _keys.Welfare && row.Year is null);
        ResultRow? benefit = gain is null ? null : NetBenefit(gain.Value, baseline);
        List<RunWarning> warnings = [.. policy.Warnings, .. baseline.Warnings.Select(InBaseline)];
        if (differences.TrueForAll(row => row.Value == 0))
        {
            warnings.Add(
                UnusedKeys.Warning("study.against", "no result differs between the two runs. Change what it states.")
            );
        }

        return new StudyResult(
            Outcome.Done,
            benefit is null
                ? "The results are the differences between the two runs."
                : $"The net benefit is {benefit.Value:G4} {benefit.Unit}."
        )
        {
            Rows = benefit is null ? differences : [.. differences, benefit],
            Headline = [.. new[] { benefit, gain }.OfType<ResultRow>()],
            Warnings = warnings,
            Charts = DifferenceCharts.Of(policy, baseline, differences),
        };
    }

    private static RunWarning InBaseline(RunWarning warning) => warning.In("The run to compare with");

    private static ResultRow Identity(ResultRow row) => row with { Value = 0 };

    /// <summary>The sum that would bring the same gain if it were consumed in one year, at the baseline's marginal utility.</summary>
    private ResultRow? NetBenefit(double gain, StudyResult baseline)
    {
        var logWorth = baseline
            .Rows.Where(row => row.Variable == "marginal_utility")
            .ToDictionary(row => row.Year!.Value, row => Math.Log(row.Value));
        if (_consumption is null || logWorth.Count == 0)
        {
            return null;
        }

        // Marginal utility is that of a rate which lasts a whole period.
        double worth =
            Math.Exp(new TimeSeries(logWorth)[_keys.ValuedIn ?? _consumption.Clock.Start]) / _consumption.Clock.Step;
        string unit = _consumption.Unit.EndsWith("/yr", StringComparison.Ordinal)
            ? _consumption.Unit[..^3]
            : $"({_consumption.Unit}) yr";
        return new ResultRow("net_benefit", unit, null, gain / worth);
    }
}
