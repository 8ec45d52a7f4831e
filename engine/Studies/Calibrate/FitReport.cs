using CouplingEngine.Numerics.Fitting;
using MathNet.Numerics.Statistics;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>One fit as a result: its estimates, the tests of its errors, and its paths beside the data.</summary>
internal sealed class FitReport(Calibration fit)
{
    private readonly Estimate _estimate = fit.Estimate;
    private readonly EstimatedTerm[] _terms = fit.Terms;

    /// <summary>The parameters come first among the terms.</summary>
    private IEnumerable<int> ParameterTerms => Enumerable.Range(0, fit.Parameters.Length);

    public StudyResult Write()
    {
        if (_estimate.Unidentified.Length > 0)
        {
            return new StudyResult(Outcome.NotConverged, DescribeUnidentified(_estimate.Unidentified));
        }

        if (!_estimate.Converged)
        {
            return new StudyResult(
                Outcome.NotConverged,
                $"The fit did not settle; it stopped at {DescribeValues()}. "
                    + "Start from other values, or narrow the bounds with 'min' and 'max'."
            );
        }

        PathError[] paths =
        [
            .. PathError.Measure(fit, isValidation: false),
            .. PathError.Measure(fit, isValidation: true),
        ];
        PathError[] shown = PathError.WorstOfEach(paths);
        string ofOthers = shown.Length < paths.Length ? " No other label's is larger." : "";
        string pathSentences = string.Join(' ', shown.Select(path => path.Sentence)) + ofOthers;
        IEnumerable<Chart> residuals = fit
            .Series.Index()
            .Where(series => shown.Any(path => path.Series.Name == series.Item.Name))
            .Select(series => ResidualChart(series.Item, series.Index));
        IEnumerable<ResultRow> figures = EstimateRows().Concat(fit.Series.SelectMany(DiagnosticRows));
        return new StudyResult(Outcome.Done, $"Fitted {DescribeValues()}. {pathSentences}{Caveats()}")
        {
            Rows = [.. figures.Where(row => double.IsFinite(row.Value)), .. paths.SelectMany(path => path.Rows)],
            Headline = [.. ParameterTerms.Select(ValueRow), .. shown.Select(path => path.RootMeanSquare)],
            Charts = [.. shown.Select(path => path.DrawChart()), .. residuals],
            Files = FittedPreset.WriteFiles(fit),
        };
    }

    private string DescribeUnidentified(int[] terms)
    {
        if (terms.Length == 1)
        {
            return $"The data cannot identify {NamesOf(terms)}, which does not change the fit. "
                + "Take it out of 'fit', or add data that depends on it.";
        }

        return $"The data cannot identify {NamesOf(terms)}: other values of them fit just as well. "
            + "Take one out of 'fit', or add data that tells them apart.";
    }

    private string NamesOf(int[] terms) => string.Join(" and ", terms.Select(term => _terms[term].Name));

    private string DescribeValues() => string.Join(", ", ParameterTerms.Select(DescribeValue));

    private string DescribeValue(int term)
    {
        double standardError = _estimate.StandardErrors[term];
        string uncertainty = double.IsNaN(standardError) ? "" : $" ± {standardError:G2}";
        return $"{_terms[term].Name} = {_estimate.Point[term]:G4}{uncertainty}";
    }

    private string Caveats()
    {
        int[] onBounds = [.. ParameterTerms.Where(fit.RestsOnBound)];
        int[] barelyIdentified = [.. ParameterTerms.Where(IsBarelyIdentified)];
        string boundCaveat = onBounds.Length == 0 ? "" : $" A bound holds {NamesOf(onBounds)}.";
        string dataCaveat =
            barelyIdentified.Length == 0 ? "" : $" The data barely identifies {NamesOf(barelyIdentified)}.";
        return boundCaveat + dataCaveat;
    }

    private bool IsBarelyIdentified(int term) => _estimate.StandardErrors[term] > Math.Abs(_estimate.Point[term]);

    private ResultRow ValueRow(int term) =>
        new(_terms[term].Name, _terms[term].Unit, Year: null, _estimate.Point[term]);

    /// <summary>Each parameter, and each other term that was estimated, followed by its standard error.</summary>
    private IEnumerable<ResultRow> EstimateRows()
    {
        foreach (var (index, term) in _terms.Index())
        {
            double standardError = _estimate.StandardErrors[index];
            bool isParameter = index < fit.Parameters.Length;
            if (isParameter || !double.IsNaN(standardError))
            {
                yield return ValueRow(index);
                string name = IndexedName.WithSuffix(term.Name, "_standard_error");
                yield return new ResultRow(name, term.Unit, Year: null, standardError);
            }
        }
    }

    /// <summary>How well one series is fitted, and whether its errors are serially correlated.</summary>
    private ResultRow[] DiagnosticRows(Observation series, int index)
    {
        LinearizedResiduals[] byRun = _estimate.Innovations[index];
        LinearizedResiduals all = LinearizedResiduals.Stack(byRun);

        // The first values of a run may serve only as lags, and then have no error.
        List<double> levels = [];
        foreach (var (run, errors) in fit.Runs.Zip(byRun))
        {
            levels.AddRange(run.Fitting.Data[index].Values.TakeLast(errors.Count));
        }

        double totalSumOfSquares = all.Count * levels.ToArray().PopulationVariance();
        int effectiveTerms = all.Slopes.ColumnNorms(2).Count(norm => norm > 0);
        int degreesOfFreedom = all.Count - effectiveTerms;
        var (breuschGodfrey, pValue) = SerialCorrelation.BreuschGodfrey(byRun);
        return
        [
            Row("r2", 1 - all.SumOfSquares / totalSumOfSquares),
            Row("ser", Math.Sqrt(all.SumOfSquares / degreesOfFreedom), series.Quantity.Unit),
            Row("durbin_watson", SerialCorrelation.DurbinWatson(byRun)),
            Row("breusch_godfrey", breuschGodfrey),
            Row("breusch_godfrey_p", pValue),
        ];

        ResultRow Row(string statistic, double value, string unit = "1") =>
            new(series.NameWith(statistic), unit, Year: null, value);
    }

    private Chart ResidualChart(Observation series, int index)
    {
        List<Trace> lines = [];
        foreach (var (run, errors) in fit.Runs.Zip(_estimate.Innovations[index]))
        {
            IEnumerable<int> years = run.Fitting.Data[index].Years.TakeLast(errors.Count);
            lines.Add(Trace.Line(run.Name ?? "", years.Select(year => (double)year), errors.Errors));
        }

        string name = series.Name.Replace('_', ' ');
        string stepNote = fit.Keys.IsStepwise ? ", one step ahead" : "";
        string correlationNote = fit.Keys.Errors == ErrorProcess.Ar1 ? ", after the AR(1) term" : "";
        return new Chart($"Residuals of {name}")
        {
            Caption = $"Actual less fitted{stepNote}{correlationNote}.",
            Y = new Axis("", series.Quantity.Unit),
            Traces = [.. lines, Trace.HorizontalRule("", y: 0)],
        };
    }
}
