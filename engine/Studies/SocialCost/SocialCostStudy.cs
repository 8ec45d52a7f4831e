using CouplingEngine.Core.Numbers;
using CouplingEngine.Studies.Sample;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The social cost of a gas: for one run, or as the inner study of a sample for many draws at once.</summary>
internal sealed class SocialCostStudy : IEnsembleStudy
{
    private readonly Model _model;
    private readonly Pulse _pulse;
    private readonly SocialCostColumns _columns;
    private readonly PulseExperiment _experiment;
    private readonly SocialCostChecks _checks;

    public SocialCostStudy(Case studyCase, SocialCostKeys keys)
    {
        _model = studyCase.Model;
        _pulse = new Pulse(_model, keys);
        var setup = new SocialCostSetup(_model, keys, _pulse);
        _columns = setup.Columns;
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

    public IEnumerable<string> OwnVariables => Columns.Select(column => column.Variable).Distinct();

    public IEnumerable<int> Targets => _experiment.Targets;

    public int WorkspaceSize => _experiment.WorkspaceSize;

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [.. LapsingPolicies.Find(_model, LastYear), .. _checks.WarningsBeforeRun()];

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult unpulsed = SimulateWithoutPulse(context.Monitor);
        double[] values = MeasureOnce(context.Monitor);

        List<ResultRow> rows = [.. Columns.Zip(values, (column, value) => column.Row(value))];
        StudyResult presented = Present(values, "one run");
        StudyResult result = presented with
        {
            Warnings = [.. unpulsed.Warnings, .. presented.Warnings],
            Rows = [.. rows, .. unpulsed.Rows],
            Fields = unpulsed.Fields,
            Headline = [.. rows.Where((_, index) => !Columns[index].MeanOnly)],
        };
        return Task.FromResult(result);
    }

    public StudyResult Present(IReadOnlyList<double> columns, string basis)
    {
        StudyResult result = new SocialCostReport(_columns, [.. columns], basis).Build();
        Column? zeroCost = Columns.Where((column, index) => !column.MeanOnly && columns[index] == 0).FirstOrDefault();
        if (zeroCost is not null)
        {
            result.Warnings.Add(SocialCostChecks.ZeroCost(zeroCost));
        }

        return result with
        {
            Summary = result.Summary + _checks.DescribeScope(),
        };
    }

    public IEnumerable<RunWarning> CheckTrialDraws(
        Run<Float64> run,
        IEnumerable<int> trialDraws,
        Action<int> setDraw,
        int draws
    ) => new DiscontinuityCheck(this, _pulse, run).Find(trialDraws, setDraw, draws);

    public void Measure<T>(Run<T> run, Span<T> columns, Span<T> workspace)
        where T : struct, IReal<T> => Measure(run, _pulse.Flow, columns, workspace);

    /// <summary>Measures a pulse of any size. The results stay divided by the tons of the stated one.</summary>
    /// <param name="flow">What is added to the emission, in its own unit.</param>
    public void Measure<T>(Run<T> run, double flow, Span<T> columns, Span<T> workspace)
        where T : struct, IReal<T> => _experiment.Measure(run, flow, columns, workspace);

    private IndependentVariable PulseIn(int year)
    {
        int period = _pulse.Emissions.Clock.PeriodOf(year)!.Value;
        return IndependentVariable.Add(_pulse.Emissions, period);
    }

    private double[] MeasureOnce(ProgressMonitor monitor)
    {
        using var run = new Run<Float64>(new Plan(_model, Independents, Targets), monitor);
        run.Evaluate();
        var measured = new Float64[Columns.Count];
        Measure(run, measured, new Float64[WorkspaceSize]);
        run.ThrowIfNotFinite();

        double[] values = Array.ConvertAll(measured, number => number.Value);
        if (!values.All(double.IsFinite))
        {
            throw new RunException(
                "The social cost is not a finite number. "
                    + "Check that consumption stays above zero, or end the sum sooner with 'until'."
            );
        }

        return values;
    }

    /// <summary>
    /// The model's own results: in all its years, or up to <c>until</c> where the later ones are not sound.
    /// </summary>
    private StudyResult SimulateWithoutPulse(ProgressMonitor monitor)
    {
        try
        {
            StudyResult whole = Simulation.Run(Plan.ForAllQuantities(_model, []), [], monitor);
            if (LastYear is null || whole.Warnings.Count == 0)
            {
                return whole;
            }
        }
        catch (RunException) when (LastYear is not null)
        {
            // A failure in a year that counts shows again below.
        }

        IEnumerable<int> slotsThatCount =
            from quantity in _model.Quantities
            from period in _model.PeriodsOf(quantity)
            let slot = quantity.Slot(period)
            let computedIn = _model.WriterOf(slot)?.Year ?? quantity.Clock.Year(period)
            where computedIn <= LastYear
            select slot;
        return Simulation.Run(new Plan(_model, [], slotsThatCount), [], monitor);
    }
}
