using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Compare;

/// <summary>Runs a study for a policy and for a baseline, and values the difference in money.</summary>
internal sealed class CompareStudy : IStudy
{
    private const string PerYear = "/yr";

    private readonly CompareKeys _keys;
    private readonly Case _policy;
    private readonly Case _baseline;
    private readonly Quantity? _consumption;

    public CompareStudy(Case studyCase, CompareKeys keys)
    {
        _keys = keys;
        var changes = keys.Against.AllMembers;
        _policy = keys.Inner(studyCase).Varying(changes.Keys);
        _baseline = _policy.With(changes).Varying(changes.Keys);
        _policy.Check();
        _baseline.Check();

        if (_policy.HasModel && IsWelfareOfOneLabel)
        {
            // Called for its check of the label alone.
            _policy.Model.Require(keys.NodeOf("welfare"));
        }
        else if (_policy.HasModel)
        {
            _consumption = FindConsumption(_policy.Model);
        }

        if (keys.ValuedIn is { } year)
        {
            CheckValuationYear(year);
        }
    }

    /// <summary>The marginal utility in the results is the world's, and so cannot value a region's gain.</summary>
    private bool IsWelfareOfOneLabel => IndexedName.Parse(_keys.Welfare).Label is not null;

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [.. _policy.WarningsBeforeRun, .. _baseline.WarningsBeforeRun.Select(InBaseline)];

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult policy = await _policy.RunAsync(context);
        context.WarmStart = null;
        if (policy.Outcome != Outcome.Done)
        {
            return policy;
        }

        StudyResult baseline = await _baseline.RunAsync(context);
        return baseline.Outcome == Outcome.Done ? Compare(policy, baseline) : baseline;
    }

    private static RunWarning InBaseline(RunWarning warning) => warning.RaisedIn("The run to compare with");

    private static ResultRow WithoutValue(ResultRow row) => row with { Value = 0 };

    private static ResultRow Subtract(ResultRow policy, ResultRow baseline) =>
        policy with
        {
            Value = policy.Value - baseline.Value,
        };

    private Quantity? FindConsumption(Model model)
    {
        Quantity? welfare = model.FindByLabel(_keys.Welfare);
        Quantity? ofWelfare = welfare is null ? null : new PricedQuantities(model, welfare).Consumption;
        return ofWelfare ?? model.Find(SharedQuantities.Consumption, _keys.NodeOf("valued_in"));
    }

    private void CheckValuationYear(int year)
    {
        if (IsWelfareOfOneLabel)
        {
            throw _keys.Error("valued_in", $"a gain in '{_keys.Welfare}' alone is not put in money. Remove this key.");
        }

        if (_consumption is null)
        {
            throw _keys.Error("valued_in", "the model gives no 'consumption' to count a benefit in. Remove this key.");
        }

        if (year < _consumption.Clock.Start || year > _consumption.Clock.End)
        {
            throw _keys.Error(
                "valued_in",
                $"consumption runs from {_consumption.Clock}. Give a year within that span."
            );
        }
    }

    private StudyResult Compare(StudyResult policy, StudyResult baseline)
    {
        List<ResultRow> differences = [.. policy.Rows.Join(baseline.Rows, WithoutValue, WithoutValue, Subtract)];
        ResultRow? welfareGain = differences.Find(row => row.Variable == _keys.Welfare && row.Year is null);
        ResultRow? benefit = welfareGain is null ? null : NetBenefit(welfareGain.Value, baseline);

        List<RunWarning> warnings = [.. policy.Warnings, .. baseline.Warnings.Select(InBaseline)];
        if (differences.TrueForAll(row => row.Value == 0))
        {
            const string Reason = "no result differs between the two runs. Change what it states.";
            warnings.Add(UnusedKeys.NoEffectWarning("study.against", Reason));
        }

        string summary = benefit is null
            ? "The results are the differences between the two runs."
            : $"The net benefit is {benefit.Value:G4} {benefit.Unit}.";
        return new StudyResult(Outcome.Done, summary)
        {
            Rows = benefit is null ? differences : [.. differences, benefit],
            Headline = [.. new[] { benefit, welfareGain }.OfType<ResultRow>()],
            Warnings = warnings,
            Charts = DifferenceCharts.Draw(policy, baseline, differences),
        };
    }

    /// <summary>
    /// The sum that would bring the same gain if it were consumed in one year, at the baseline's marginal utility.
    /// </summary>
    private ResultRow? NetBenefit(double welfareGain, StudyResult baseline)
    {
        var marginalUtilities = baseline.Rows.Where(row => row.Variable == "marginal_utility");
        var logarithms = marginalUtilities.ToDictionary(row => row.Year!.Value, row => Math.Log(row.Value));
        if (_consumption is null || logarithms.Count == 0)
        {
            return null;
        }

        // Marginal utility falls geometrically between periods, and is that of a rate which lasts a whole period.
        int year = _keys.ValuedIn ?? _consumption.Clock.Start;
        double marginalUtility = Math.Exp(new TimeSeries(logarithms)[year]);
        double welfarePerMoney = marginalUtility / _consumption.Clock.Step;

        string flow = _consumption.Unit;
        string money = flow.EndsWith(PerYear, StringComparison.Ordinal) ? flow[..^PerYear.Length] : $"({flow}) yr";
        return new ResultRow("net_benefit", money, Year: null, welfareGain / welfarePerMoney);
    }
}
