using CouplingEngine.Numerics.Fitting;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>The model against its data, at one point of the design.</summary>
/// <param name="Name">That of the point, where a fit pools several.</param>
/// <param name="Validation">The same model in a further run, which tests the fit and is no part of it.</param>
internal sealed record FittedRun(string? Name, ModelErrors Fitting, ModelErrors? Validation);

/// <summary>One number of an estimate: a parameter, or the constant or the AR(1) coefficient of a series.</summary>
internal sealed record EstimatedTerm(string Name, string Unit);

/// <summary>One set of parameters, fitted to one or more runs. The constructor makes the fit.</summary>
internal sealed class Calibration
{
    private readonly Estimator _estimator;
    private readonly (double Lower, double Upper)[] _bounds;

    /// <param name="studyCase">Gives the starting values, and the rest of the saved preset.</param>
    public Calibration(Case studyCase, CalibrateKeys keys, FittedRun[] runs)
    {
        StudyCase = studyCase;
        Keys = keys;
        Runs = runs;
        Parameters = [.. keys.Fit.Select(entry => entry.ParameterIn(studyCase.Model))];
        _bounds = [.. keys.Fit.Select(entry => entry.BoundsIn(studyCase.Model))];
        _estimator = CreateEstimator();

        // A model that fails where the search starts says here in which module and year.
        double[] start = StartingValues();
        foreach (FittedRun run in runs)
        {
            run.Fitting.Simulate(start);
        }

        Estimate = _estimator.Fit(start, _bounds);
    }

    public Case StudyCase { get; }

    public CalibrateKeys Keys { get; }

    public FittedRun[] Runs { get; }

    public ParameterRef[] Parameters { get; }

    public Estimate Estimate { get; }

    /// <summary>The fitted value of each parameter.</summary>
    public double[] Values => Estimate.Point[..Parameters.Length];

    /// <summary>The fitted quantities, as the first run has them.</summary>
    public Observation[] Series => Runs[0].Fitting.Data;

    /// <summary>What each entry of <see cref="Estimate.Point"/> is.</summary>
    public EstimatedTerm[] Terms =>
        [
            .. Parameters.Select(parameter => new EstimatedTerm(UniqueName(parameter), parameter.Declaration.Unit)),
            .. Series.Select(series => new EstimatedTerm(series.NameWith("constant"), series.Quantity.Unit)),
            .. Series.Select(series => new EstimatedTerm(series.NameWith("rho"), Unit: "1")),
        ];

    /// <summary>Whether a bound holds a parameter. One that equal bounds fix does not count.</summary>
    public bool RestsOnBound(int parameter)
    {
        double value = Estimate.Point[parameter];
        bool isAtLower = value == _bounds[parameter].Lower;
        bool isAtUpper = value == _bounds[parameter].Upper;
        return isAtLower != isAtUpper;
    }

    /// <summary>The best fit with some parameters fixed.</summary>
    /// <param name="fixedValues">By the index in <see cref="Parameters"/>.</param>
    public Estimate RefitWith(IReadOnlyDictionary<int, double> fixedValues)
    {
        (double Lower, double Upper)[] bounds = [.. _bounds];
        foreach (var (parameter, value) in fixedValues)
        {
            bounds[parameter] = (value, value);
        }

        return _estimator.Fit(Values, bounds);
    }

    /// <summary>
    /// The constant by which the data of a series lies above the simulated path: the baseline of an anomaly.
    /// </summary>
    public double BaselineOf(string name)
    {
        // A regression's constant is an intercept, which is no part of the module and does not shift its path.
        if (Keys.IsStepwise)
        {
            return 0;
        }

        int index = Array.FindIndex(Series, series => series.Name == name);
        return index >= 0 ? Estimate.Point[Parameters.Length + index] : 0;
    }

    private static string NameWithoutModule(ParameterRef parameter) =>
        parameter.Path[(parameter.Path.IndexOf('.') + 1)..];

    private string UniqueName(ParameterRef parameter)
    {
        string name = NameWithoutModule(parameter);
        bool isAmbiguous = Parameters.Count(other => NameWithoutModule(other) == name) > 1;
        return isAmbiguous ? parameter.Path : name;
    }

    private double[] StartingValues() =>
        [.. Parameters.Zip(_bounds, (parameter, range) => Math.Clamp(parameter.Value, range.Lower, range.Upper))];

    private Estimator CreateEstimator()
    {
        double[] spreads = [.. Enumerable.Range(0, Series.Length).Select(SpreadOfData)];
        return new Estimator(ErrorsAt, spreads)
        {
            HasConstant = Keys.Constant,
            Autocorrelated = Keys.Errors == ErrorProcess.Ar1,
            Rho = Keys.Rho,
            Instruments = Keys.Method == FitMethod.ThreeStage ? InstrumentsOfRuns() : null,
        };
    }

    /// <summary>The standard deviation of a series over all runs; 1 for data that does not vary.</summary>
    private double SpreadOfData(int series)
    {
        double deviation = Runs.SelectMany(run => run.Fitting.Data[series].Values).StandardDeviation();
        return deviation > 0 ? deviation : 1;
    }

    private Matrix<double>[] InstrumentsOfRuns()
    {
        ConfigNode method = Keys.NodeOf("method");
        IEnumerable<ConfigNode> names = Keys.Instruments is null
            ? NamesOfInputs(method.Origin)
            : Keys.NodeOf("instruments").Items;
        return Array.ConvertAll(Runs, run => run.Fitting.Instruments(names, errorLocation: method));
    }

    private IEnumerable<ConfigNode> NamesOfInputs(Origin origin) =>
        StudyCase.Keys.Inputs.Keys.Select(input => ConfigNode.Of($"{Quantity.InputsOwner}.{input}", origin));

    /// <summary>The errors by series, and within each by run.</summary>
    private LinearizedResiduals[][] ErrorsAt(double[] parameters)
    {
        LinearizedResiduals[][] byRun = Array.ConvertAll(Runs, run => run.Fitting.ErrorsAt(parameters));
        return [.. Series.Select((_, series) => Array.ConvertAll(byRun, errors => errors[series]))];
    }
}
