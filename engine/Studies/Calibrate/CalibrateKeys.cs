using CouplingEngine.Studies.Sweep;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>Which errors a calibration minimizes, and how.</summary>
internal enum FitMethod
{
    /// <summary>Least squares on the simulated path.</summary>
    Path,

    /// <summary>Least squares on steps that each start from the data.</summary>
    Regression,

    /// <summary>That regression by three-stage least squares.</summary>
    ThreeStage,
}

/// <summary>How the errors of consecutive periods are related.</summary>
internal enum ErrorProcess
{
    Independent,

    /// <summary>Each error is correlated with the one before: autoregressive of order 1.</summary>
    Ar1,
}

/// <summary>The keys of the study <c>calibrate</c>: what to fit, to which data, and by which method.</summary>
[Study("calibrate", "Fits parameters to observed series or to the runs of another model, and saves them as a preset.")]
internal sealed class CalibrateKeys : StudyKeys
{
    [Description("the parameters to fit. Each starts from its value in the model.")]
    public required FitKeys[] Fit { get; init; }

    [Description("The data: for each quantity a series, written like an input, also with 'by'.")]
    public Dictionary<string, ConfigNode> Observed { get; init; } = [];

    [Description("In place of 'observed': what turns this config into the model to fit to, written like a case.")]
    public ConfigNode? Reference { get; init; }

    [Description("The quantities to take from the reference.")]
    public string[] Match { get; init; } = [];

    [Description("A design of runs, as in a sweep. A path that begins with 'reference.' changes only the reference.")]
    public Dictionary<string, ConfigNode> Over { get; init; } = [];

    [Description("Whether one fit serves all runs of the design. Otherwise each gets its own.")]
    public bool Pooled { get; init; }

    [Description("What differs in a further run that tests the fit, written like a case.")]
    public ConfigNode? Validate { get; init; }

    [Description("Whether to fit the simulated path, or steps that each start from the data.")]
    public FitMethod Method { get; init; }

    [Description(
        "For three_stage, the quantities whose last values are instruments beside those of the data. "
            + "By default, the config's inputs."
    )]
    public string[]? Instruments { get; init; }

    [Description("Whether to fit a constant too: on a path the baseline of an anomaly, in a regression the intercept.")]
    public bool Constant { get; init; }

    [Description("How the errors follow one another.")]
    public ErrorProcess Errors { get; init; }

    [Description("The AR(1) coefficient. By default it is estimated.")]
    [Range(-1.0, 1.0)]
    public double? Rho { get; init; }

    [Description("For some of the fitted parameters, the values at which to evaluate the likelihood.")]
    public Dictionary<string, ConfigNode> Likelihood { get; init; } = [];

    [Description("Keys of the module that belong to this experiment, and stay out of the saved preset.")]
    public string[] Omit { get; init; } = [];

    /// <summary>The grid of runs that <see cref="Over"/> spans. Without axes it has one point.</summary>
    public SweepGrid Design => field ??= new SweepGrid(Over, NodeOf("over"));

    /// <summary>Whether each step starts from the data. Otherwise the simulated path is fitted.</summary>
    public bool IsStepwise => Method != FitMethod.Path;

    public override IStudy Prepare(Case studyCase) => new CalibrateStudy(studyCase, this);

    /// <summary>Refuses keys that contradict one another.</summary>
    public void CheckAgreement()
    {
        if (Fit.Length == 0)
        {
            throw Error("fit", """the list is empty. Add an entry like { "parameter": "MODULE.KEY" }.""");
        }

        if (Reference is null)
        {
            CheckWithoutReference();
        }
        else
        {
            CheckWithReference();
        }

        if (Rho is not null && Errors != ErrorProcess.Ar1)
        {
            throw Error("rho", """independent errors have no such coefficient. Add "errors": "ar1".""");
        }

        if (Instruments is not null && Method != FitMethod.ThreeStage)
        {
            throw Error(
                "instruments",
                """only three-stage least squares has instruments. Add "method": "three_stage"."""
            );
        }

        if (Likelihood.Count > 0 && Over.Count > 0 && !Pooled)
        {
            throw Error("likelihood", """a likelihood belongs to one fit. Add "pooled": true, or remove 'over'.""");
        }
    }

    private void CheckWithoutReference()
    {
        if (Observed.Count == 0)
        {
            throw Error("observed", "there is nothing to fit to. Add 'observed', or 'reference' and 'match'.");
        }

        if (Match.Length > 0)
        {
            throw Error("match", "this key goes with 'reference'. Remove it: 'observed' names its own quantities.");
        }

        if (Over.Keys.Any(CalibrationRun.IsReferencePath))
        {
            throw Error(
                "over",
                "a path begins with 'reference.', but there is no 'reference'. Add one, or remove that path."
            );
        }
    }

    private void CheckWithReference()
    {
        if (Observed.Count > 0)
        {
            throw Error("reference", "there are both 'observed' and a 'reference'. Keep one.");
        }

        if (Match.Length == 0)
        {
            throw Error(
                "match",
                """nothing says what to take from the reference. Add "match": ["temperature"] with your quantities."""
            );
        }
    }
}
