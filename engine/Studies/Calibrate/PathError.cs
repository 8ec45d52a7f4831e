using MathNet.Numerics.Statistics;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>How far the fitted model's own path of one quantity lies from the data, in the fitted runs or in those that test it.</summary>
internal sealed class PathError(
    Observation series,
    bool validation,
    (string? Run, int Year, double Actual, double Fitted)[] points
)
{
    private readonly string _name = validation ? $"{series.Name}_validation" : series.Name,
        _unit = series.Quantity.Unit;

    public ResultRow RootMeanSquare =>
        new($"{_name}_rmse", _unit, null, points.Select(point => point.Actual - point.Fitted).RootMeanSquare());

    public string Sentence =>
        $"The root mean square error of {series.Name} {(validation ? "outside the fit " : "")}is {RootMeanSquare.Value:G3} {_unit}.";

    public IEnumerable<ResultRow> Rows =>
        [
            RootMeanSquare,
            new($"{_name}_max_error", _unit, null, points.Max(point => Math.Abs(point.Actual - point.Fitted))),
            .. points.Select(point => new ResultRow($"{_name}_actual", _unit, point.Year, point.Actual, point.Run)),
            .. points.Select(point => new ResultRow($"{_name}_fitted", _unit, point.Year, point.Fitted, point.Run)),
        ];

    public Chart Chart =>
        new($"{Chart.TitleOf(series.Name)}, actual and fitted{(validation ? ", outside the fit" : "")}")
        {
            Y = new Axis("", _unit),
            Traces =
            [
                .. points
                    .GroupBy(point => point.Run)
                    .SelectMany(run =>
                        new[]
                        {
                            Trace.Line(
                                run.Key ?? "actual",
                                run.Select(point => (double)point.Year),
                                run.Select(point => point.Actual)
                            ) with
                            {
                                IsReference = true,
                            },
                            Trace.Line(
                                run.Key ?? "fitted",
                                run.Select(point => (double)point.Year),
                                run.Select(point => point.Fitted)
                            ),
                        }
                    ),
            ],
        };

    public static IEnumerable<PathError> Of(Calibration fit, bool validation)
    {
        var runs = (
            from run in fit.Runs
            let comparison = validation ? run.Validation : run.Fitting
            where comparison is not null
            select (run.Name, comparison.Data, Paths: comparison.Simulate(fit.Values))
        ).ToList();
        return runs.Take(1)
            .SelectMany(first =>
                first.Data.Select(
                    (series, index) =>
                        new PathError(
                            series,
                            validation,
                            [
                                .. runs.SelectMany(run =>
                                    run.Data[index]
                                        .Years.Select(
                                            (year, i) =>
                                                (
                                                    run.Name,
                                                    year,
                                                    run.Data[index].Values[i],
                                                    run.Paths[index][i] + fit.Offset(series.Name)
                                                )
                                        )
                                ),
                            ]
                        )
                )
            );
    }
}
