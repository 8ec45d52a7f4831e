using CouplingEngine.Numerics.Fitting;
using MathNet.Numerics.Statistics;

namespace CouplingEngine.Studies.Calibrate;

/// <param name="Name">That of the point of the design, where a fit pools several.</param>
/// <param name="Validation">The same model where it was not fitted.</param>
internal sealed record FittedRun(string? Name, ModelErrors Fitting, ModelErrors? Validation);

/// <summary>One set of parameters, fitted to one or more runs.</summary>
internal sealed class Calibration
{
    private readonly Estimator _estimator;
    private readonly (double Lower, double Upper)[] _bounds;

    /// <param name="studyCase">Gives the starting values, and the rest of the saved preset.</param>
    public Calibration(Case studyCase, CalibrateKeys keys, FittedRun[] runs)
    {
        (StudyCase, Keys, Runs) = (studyCase, keys, runs);
        Parameters = [.. keys.Fit.Select(parameter => parameter.In(studyCase.Model))];
        _bounds = [.. keys.Fit.Select(parameter => parameter.BoundsIn(studyCase.Model))];
        IEnumerable<ConfigNode> instruments = keys.Instruments is null
            ? studyCase.Keys.Inputs.Keys.Select(input =>
                ConfigNode.Of($"{Quantity.InputsOwner}.{input}", keys.NodeOf("method").Origin)
            )
            : keys.NodeOf("instruments").Items;
        _estimator = new Estimator(
            Errors,
            [
                .. Series.Select(
                    (_, series) =>
                        runs.SelectMany(run => run.Fitting.Data[series].Values).StandardDeviation()
                            is > 0
                                and var spread
                            ? spread
                            : 1
                ),
            ]
        )
        {
            HasConstant = keys.Constant,
            Autocorrelated = keys.Errors == ErrorProcess.Ar1,
            Rho = keys.Rho,
            Instruments =
                keys.Method == FitMethod.ThreeStage
                    ? [.. runs.Select(run => run.Fitting.Instruments(instruments, keys.NodeOf("method")))]
                    : null,
        };

        // A model that fails where the search starts says here in which module and year.
        double[] start =
        [
            .. Parameters.Zip(_bounds, (parameter, range) => Math.Clamp(parameter.Value, range.Lower, range.Upper)),
        ];
        Array.ForEach(runs, run => run.Fitting.Simulate(start));
        Estimate = _estimator.Fit(start, _bounds);
    }

    public Case StudyCase { get; }

    public CalibrateKeys Keys { get; }

    public FittedRun[] Runs { get; }

    public ParameterRef[] Parameters { get; }

    public Estimate Estimate { get; }

    public double[] Values => Estimate.Point[..Parameters.Length];

    /// <summary>The fitted quantities, as the first run has them.</summary>
    public Observation[] Series => Runs[0].Fitting.Data;

    /// <summary>The name and unit of each entry of <see cref="Estimate.Point"/>.</summary>
    public (string Name, string Unit)[] Terms =>
        [
            .. Parameters.Select(parameter =>
                (
                    Parameters.Count(other => NameOf(other) == NameOf(parameter)) > 1
                        ? parameter.Path
                        : NameOf(parameter),
                    parameter.Declaration.Unit
                )
            ),
            .. Series.Select(series => ($"{series.Name}_constant", series.Quantity.Unit)),
            .. Series.Select(series => ($"{series.Name}_rho", "1")),
        ];

    /// <summary>The parameters that a bound holds.</summary>
    public IEnumerable<int> OnBounds =>
        Enumerable
            .Range(0, Parameters.Length)
            .Where(i => Values[i] == _bounds[i].Lower != (Values[i] == _bounds[i].Upper));

    /// <summary>The best fit with some parameters held, by their place in <see cref="Parameters"/>.</summary>
    public Estimate Holding(IReadOnlyDictionary<int, double> held) =>
        _estimator.Fit(
            Values,
            [.. _bounds.Select((range, i) => held.TryGetValue(i, out double value) ? (value, value) : range)]
        );

    /// <summary>What the data has over the simulated path: the baseline of an anomaly. A regression's intercept is no part of the module.</summary>
    public double Offset(string name) =>
        Keys.Method == FitMethod.Path && Array.FindIndex(Series, series => series.Name == name) is >= 0 and int index
            ? Estimate.Point[Parameters.Length + index]
            : 0;

    private static string NameOf(ParameterRef parameter) => parameter.Path[(parameter.Path.IndexOf('.') + 1)..];

    private LinearizedResiduals[][] Errors(double[] parameters)
    {
        LinearizedResiduals[][] byRun = [.. Runs.Select(run => run.Fitting.Errors(parameters))];
        return [.. Series.Select((_, series) => Array.ConvertAll(byRun, errors => errors[series]))];
    }
}
