using CouplingEngine.Core.Numbers;
using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The social cost of a gas: for one run, or as the inner study of a sample for many draws at once.</summary>
internal sealed class SocialCostStudy : IEnsembleStudy
{
    private readonly Case _studyCase;
    private readonly Model _model;
    private readonly Pulse _pulse;
    private readonly SocialCostColumns _columns;
    private readonly Equity? _equity;
    private readonly PulseExperiment _experiment;
    private readonly SocialCostChecks _checks;

    public SocialCostStudy(Case studyCase, SocialCostKeys keys)
    {
        _studyCase = studyCase;
        _model = studyCase.Model;
        _pulse = new Pulse(_model, keys);
        var setup = new SocialCostSetup(_model, keys, _pulse);
        _columns = setup.Columns;
        _equity = setup.Equity;
        _experiment = setup.Experiment;

        LastYear = keys.Until;
        Independents = [.. _columns.PulseYears.Select(PulseIn)];

        _checks = new SocialCostChecks(studyCase, keys, _pulse, [.. _experiment.LossSlots]);
        _checks.RefuseMeaningless();
    }

    public IReadOnlyList<Column> Columns => _columns.Columns;

    /// <summary>The pulses, earliest first.</summary>
    public IReadOnlyList<IndependentVariable> Independents { get; }

    public int? LastYear { get; }

    public IEnumerable<string> TableNames => [SocialCostReport.TableName];

    public IEnumerable<string> OwnVariables =>
        Columns.Where(column => !column.IsAuxiliary).Select(column => column.Variable).Distinct();

    public IEnumerable<int> Targets => _experiment.Targets;

    public int WorkspaceSize => _experiment.WorkspaceSize;

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [.. LapsingPolicies.Find(_model, LastYear), .. _checks.WarningsBeforeRun()];

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        var simulation = new UnpulsedSimulation(_studyCase, LastYear, context);
        StudyResult unpulsed = simulation.Run();
        double[] values = MeasureOnce(unpulsed.Warnings, context.Monitor);

        var measured = Columns.Zip(values, (column, value) => (Column: column, Row: column.Row(value))).ToList();
        StudyResult presented = Present(values, "one run");
        StudyResult result = presented with
        {
            Summary = presented.Summary + simulation.DescribeOmissions(),
            Warnings = [.. unpulsed.Warnings, .. presented.Warnings],
            Rows = [.. from one in measured where !one.Column.IsAuxiliary select one.Row, .. unpulsed.Rows],
            AuxiliaryRows = [.. from one in measured where one.Column.IsAuxiliary select one.Row],
            Fields = unpulsed.Fields,
            Headline = [.. from one in measured where !one.Column.MeanOnly select one.Row],
        };
        return Task.FromResult(result);
    }

    public StudyResult Present(IReadOnlyList<double> columns, string basis)
    {
        StudyResult result = new SocialCostReport(_model, _columns, _equity, [.. columns], basis).Build();
        result.Warnings.AddRange(DoubtfulCosts.Find(_columns, columns));
        return result with { Summary = result.Summary + (_equity is null ? _checks.DescribeScope(_columns) : "") };
    }

    /// <summary>The certainty equivalents: the means with each draw's weight.</summary>
    public IEnumerable<ResultRow> StatisticsFrom(IReadOnlyList<double> means)
    {
        foreach (CostColumns cost in _columns.Costs)
        {
            if (cost.CertaintyWeight is not { } weight || double.IsNaN(means[weight]))
            {
                continue;
            }

            foreach (var (index, column) in cost.TotalAndSectors.Index())
            {
                yield return Columns[column].StatisticRow("certain", means[weight + 1 + index] / means[weight]);
            }
        }
    }

    public IEnumerable<RunWarning> CheckTrialDraws(TrialRuns trials) =>
        new DiscontinuityCheck(_pulse, firstPulseSlot: Independents[0].Slot, trials).Find();

    public void Measure<T>(IRun<T> run, T scale, Span<T> columns, Span<T> workspace)
        where T : struct, IReal<T> => _experiment.Measure(run, scale * _pulse.Flow, columns, workspace);

    private IndependentVariable PulseIn(int year)
    {
        int period = _pulse.Emissions.Clock.PeriodOf(year)!.Value;
        return IndependentVariable.Add(_pulse.Emissions, period);
    }

    /// <param name="warnings">Those of the run without a pulse, which may say why there is no cost.</param>
    public double[] MeasureOnce(List<RunWarning> warnings, ProgressMonitor monitor)
    {
        using var run = new Run<Float64>(new Plan(_model, Independents, Targets), monitor);
        run.Evaluate();
        var measured = new Float64[Columns.Count];
        Measure(run, scale: 1.0, measured, new Float64[WorkspaceSize]);
        run.ThrowIfNotFinite();

        double[] values = Array.ConvertAll(measured, number => number.Value);
        if (Columns.Where((column, index) => !column.IsAuxiliary && !double.IsFinite(values[index])).Any())
        {
            string advice = warnings.FirstOrDefault()?.Message
                ?? "Check that consumption stays above zero, or end the sum sooner with 'until'.";
            throw new RunException($"The social cost is not a finite number. {advice}");
        }

        return values;
    }
}
