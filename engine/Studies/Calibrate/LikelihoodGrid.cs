using CouplingEngine.Studies.Sweep;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>The likelihood over a grid of some parameters, with the others refitted at each point, scaled to sum to 1 (Nordhaus 1992).</summary>
internal sealed class LikelihoodGrid
{
    private readonly SweepGrid _grid;
    private readonly int[] _places;

    public LikelihoodGrid(Model model, CalibrateKeys keys)
    {
        _grid = new SweepGrid(keys.Likelihood, keys.NodeOf("likelihood"));
        _places =
        [
            .. _grid.Axes.Select(axis =>
            {
                ParameterRef parameter = ParameterRef.Find(model, axis.Path, keys.Likelihood[axis.Path]);
                _ = axis.Values.Sum(value => value.NumberWithin(parameter.Declaration.Min, parameter.Declaration.Max));
                return
                    Array.FindIndex(keys.Fit, fitted => fitted.In(model).Path == parameter.Path) is >= 0 and int place
                    ? place
                    : throw keys.Likelihood[axis.Path]
                        .Error($"'{axis.Path}' is not among the fitted parameters. Add it to 'fit'.");
            }),
        ];
    }

    public void AddTo(StudyResult result, Calibration fit)
    {
        double[] logs =
        [
            .. Enumerable
                .Range(0, _grid.Count)
                .Select(point =>
                    fit.Holding(
                        _places.Zip(_grid.At(point), (place, value) => (place, value.Number)).ToDictionary()
                    ).LogLikelihood
                )
                .Select(log => double.IsNaN(log) ? double.NegativeInfinity : Math.Min(log, double.MaxValue)),
        ];
        double best = logs.Max(),
            total = logs.Sum(log => Math.Exp(log - best));
        StudyResult grid = SweepReport.Build(
            "likelihood",
            _grid,
            [
                .. logs.Select(log => new SweepPoint(
                    Outcome.Done,
                    "",
                    [new ResultRow("likelihood", "1", null, Math.Exp(log - best) / total)]
                )),
            ],
            []
        );
        result.Rows.AddRange(grid.Rows);
        result.Tables.AddRange(grid.Tables);
        result.Charts.AddRange(grid.Charts);
    }
}
