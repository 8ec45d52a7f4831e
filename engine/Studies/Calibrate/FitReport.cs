using CouplingEngine.Numerics.Fitting;
using MathNet.Numerics.Statistics;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>One fit as a result: its estimates, the tests of its errors, and its paths beside the data.</summary>
internal sealed class FitReport(Calibration fit)
{
    private readonly Estimate _estimate = fit.Estimate;
    private readonly (string Name, string Unit)[] _terms = fit.Terms;

    public StudyResult Write()
    {
        if (_estimate.Unidentified is [_, ..] unidentified)
        {
            return new StudyResult(
                Outcome.NotConverged,
                unidentified.Length == 1
                    ? $"The data cannot identify {Names(unidentified)}, which does not change the fit. Take it out of 'fit', or add data that depends on it."
                    : $"The data cannot identify {Names(unidentified)}: other values of them fit just as well. Take one out of 'fit', or add data that tells them apart."
            );
        }

        if (!_estimate.Converged)
        {
            return new StudyResult(
                Outcome.NotConverged,
                $"The fit did not settle; it stopped at {Values()}. Start from other values, or narrow the bounds with 'min' and 'max'."
            );
        }

        PathError[] paths = [.. PathError.Of(fit, validation: false), .. PathError.Of(fit, validation: true)];
        ResultRow[] estimates =
        [
            .. _terms.Select((term, i) => new ResultRow(term.Name, term.Unit, null, _estimate.Point[i])),
        ];
        int[] reported =
        [
            .. Enumerable
                .Range(0, _terms.Length)
                .Where(i => i < fit.Parameters.Length || !double.IsNaN(_estimate.StandardErrors[i])),
        ];
        return new StudyResult(
            Outcome.Done,
            $"Fitted {Values()}. {string.Join(' ', paths.Select(path => path.Sentence))}{Caveats()}"
        )
        {
            Rows =
            [
                .. reported
                    .SelectMany(i =>
                        new[]
                        {
                            estimates[i],
                            estimates[i] with
                            {
                                Variable = $"{_terms[i].Name}_standard_error",
                                Value = _estimate.StandardErrors[i],
                            },
                        }
                    )
                    .Concat(fit.Series.SelectMany(Tests))
                    .Where(row => double.IsFinite(row.Value)),
                .. paths.SelectMany(path => path.Rows),
            ],
            Headline = [.. estimates[..fit.Parameters.Length], .. paths.Select(path => path.RootMeanSquare)],
            Charts = [.. paths.Select(path => path.Chart), .. fit.Series.Select(Residuals)],
            Files = FittedPreset.Of(fit),
        };
    }

    private string Names(IEnumerable<int> terms) => string.Join(" and ", terms.Select(term => _terms[term].Name));

    private string Values() =>
        string.Join(
            ", ",
            fit.Values.Select(
                (value, i) =>
                    $"{_terms[i].Name} = {value:G4}{(double.IsNaN(_estimate.StandardErrors[i]) ? "" : $" ± {_estimate.StandardErrors[i]:G2}")}"
            )
        );

    private string Caveats()
    {
        int[] held = [.. fit.OnBounds],
            vague =

            [
                .. Enumerable
                    .Range(0, fit.Parameters.Length)
                    .Where(i => _estimate.StandardErrors[i] > Math.Abs(fit.Values[i])),
            ];
        return (held.Length == 0 ? "" : $" A bound holds {Names(held)}.")
            + (vague.Length == 0 ? "" : $" The data barely identifies {Names(vague)}.");
    }

    private IEnumerable<ResultRow> Tests(Observation series, int index)
    {
        LinearizedResiduals[] runs = _estimate.Innovations[index];
        LinearizedResiduals all = LinearizedResiduals.Stack(runs);
        double[] levels =
        [
            .. fit
                .Runs.Zip(runs, (run, errors) => run.Fitting.Data[index].Values.TakeLast(errors.Count))
                .SelectMany(values => values),
        ];
        var (statistic, chance) = SerialCorrelation.BreuschGodfrey(runs);
        (string Name, string Unit, double Value)[] figures =
        [
            ("r2", "1", 1 - all.SumOfSquares / (all.Count * levels.PopulationVariance())),
            (
                "ser",
                series.Quantity.Unit,
                Math.Sqrt(all.SumOfSquares / (all.Count - all.Slopes.ColumnNorms(2).Count(norm => norm > 0)))
            ),
            ("durbin_watson", "1", SerialCorrelation.DurbinWatson(runs)),
            ("breusch_godfrey", "1", statistic),
            ("breusch_godfrey_p", "1", chance),
        ];
        return figures.Select(figure => new ResultRow($"{series.Name}_{figure.Name}", figure.Unit, null, figure.Value));
    }

    private Chart Residuals(Observation series, int index) =>
        new($"Residuals of {series.Name.Replace('_', ' ')}")
        {
            Caption =
                $"Actual less fitted{(fit.Keys.Method == FitMethod.Path ? "" : ", one step ahead")}{(fit.Keys.Errors == ErrorProcess.Ar1 ? ", after the AR(1) term" : "")}.",
            Y = new Axis("", series.Quantity.Unit),
            Traces =
            [
                .. fit.Runs.Zip(_estimate.Innovations[index], (run, errors) =>
                    Trace.Line(
                        run.Name ?? "",
                        run.Fitting.Data[index].Years.TakeLast(errors.Count).Select(year => (double)year),
                        errors.Errors
                    )
                ),
                Trace.HorizontalRule("", 0),
            ],
        };
}
