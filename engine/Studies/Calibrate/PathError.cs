using MathNet.Numerics.Statistics;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>
/// How far the fitted model's own path of one quantity lies from the data, in the fitted runs or in those that validate
/// it.
/// </summary>
internal sealed class PathError
{
    private readonly bool _isValidation;
    private readonly List<PathPoint> _points = [];

    private PathError(Observation series, bool isValidation)
    {
        Series = series;
        _isValidation = isValidation;
    }

    public ResultRow RootMeanSquare =>
        new(NameOf("rmse"), Unit, Year: null, _points.Select(point => point.Error).RootMeanSquare());

    public Observation Series { get; }

    public string Sentence
    {
        get
        {
            string where = _isValidation ? "outside the fit " : "";
            return $"The root mean square error of {Series.Name} {where}is {RootMeanSquare.Value:G3} {Unit}.";
        }
    }

    public IEnumerable<ResultRow> Rows =>
        [
            RootMeanSquare,
            new ResultRow(NameOf("max_error"), Unit, Year: null, _points.Max(point => Math.Abs(point.Error))),
            .. _points.Select(point => new ResultRow(NameOf("actual"), Unit, point.Year, point.Actual, point.Run)),
            .. _points.Select(point => new ResultRow(NameOf("fitted"), Unit, point.Year, point.Fitted, point.Run)),
        ];

    private string Unit => Series.Quantity.Unit;

    /// <summary>Simulates the fitted runs or the validating ones, and compares each quantity with its data.</summary>
    /// <returns>One for each quantity; none if there are no such runs.</returns>
    public static PathError[] Measure(Calibration fit, bool isValidation)
    {
        PathError[]? paths = null;
        foreach (FittedRun run in fit.Runs)
        {
            ModelErrors? errors = isValidation ? run.Validation : run.Fitting;
            if (errors is null)
            {
                continue;
            }

            double[][] simulated = errors.Simulate(fit.Values);
            paths ??= Array.ConvertAll(errors.Data, series => new PathError(series, isValidation));
            foreach (var (index, path) in paths.Index())
            {
                double baseline = fit.BaselineOf(path.Series.Name);
                path.AddRun(run.Name, errors.Data[index], simulated[index], baseline);
            }
        }

        return paths ?? [];
    }

    /// <summary>Of the elements of an indexed quantity, only the one with the largest error.</summary>
    public static PathError[] WorstOfEach(IEnumerable<PathError> paths) =>
        [
            .. paths
                .GroupBy(path =>
                    (path._isValidation, path.Series.Quantity.FullBaseName, path.Series.Quantity.Element?.Dimension)
                )
                .Select(elements => elements.MaxBy(path => path.RootMeanSquare.Value)!),
        ];

    public Chart DrawChart()
    {
        List<Trace> traces = [];
        foreach (IGrouping<string?, PathPoint> run in _points.GroupBy(point => point.Run))
        {
            double[] years = [.. run.Select(point => (double)point.Year)];
            Trace actual = Trace.Line(run.Key ?? "actual", years, run.Select(point => point.Actual));
            Trace fitted = Trace.Line(run.Key ?? "fitted", years, run.Select(point => point.Fitted));
            traces.Add(actual with { IsReference = true });
            traces.Add(fitted);
        }

        string where = _isValidation ? ", outside the fit" : "";
        string title = $"{Chart.TitleOf(Series.Name)}, actual and fitted{where}";
        return new Chart(title) { Y = new Axis("", Unit), Traces = [.. traces] };
    }

    private string NameOf(string result) => Series.NameWith(_isValidation ? $"validation_{result}" : result);

    private void AddRun(string? name, Observation data, double[] simulated, double baseline)
    {
        foreach (var (index, year) in data.Years.Index())
        {
            _points.Add(new PathPoint(name, year, Actual: data.Values[index], Fitted: simulated[index] + baseline));
        }
    }

    /// <param name="Run">The name of the run, where a fit pools several.</param>
    private sealed record PathPoint(string? Run, int Year, double Actual, double Fitted)
    {
        public double Error => Actual - Fitted;
    }
}
