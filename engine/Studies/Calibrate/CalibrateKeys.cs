using CouplingEngine.Studies.Sweep;

namespace CouplingEngine.Studies.Calibrate;

internal enum FitMethod
{
    /// <summary>Least squares on the simulated path.</summary>
    Path,

    /// <summary>Least squares on steps that each start from the data.</summary>
    Regression,

    /// <summary>That regression by three-stage least squares.</summary>
    ThreeStage,
}

internal enum ErrorProcess
{
    Independent,
    Ar1,
}

[Study("calibrate", "Fits parameters to observed series or to the runs of another model, and saves them as a preset.")]
internal sealed class CalibrateKeys : StudyKeys
{
    [Description("the parameters to fit. Each starts from its value in the model.")]
    public required FitKeys[] Fit { get; init; }

    [Description("The data: for each quantity a series, written like an input.")]
    public Dictionary<string, PrescribedInput> Observed { get; init; } = [];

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
        "For three_stage, the quantities whose last values are instruments beside those of the data. By default, the config's inputs."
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

    public SweepGrid Design => field ??= new SweepGrid(Over, NodeOf("over"));

    public override IStudy Prepare(Case studyCase) => new CalibrateStudy(studyCase, this);

    /// <summary>Refuses keys that contradict one another.</summary>
    public void CheckAgreement()
    {
        (bool Broken, string Key, string Message)[] rules =
        [
            (Fit.Length == 0, "fit", """the list is empty. Add an entry like { "parameter": "climate.inertia" }."""),
            (
                Observed.Count == 0 && Reference is null,
                "observed",
                "there is nothing to fit to. Add 'observed', or 'reference' and 'match'."
            ),
            (
                Observed.Count > 0 && Reference is not null,
                "reference",
                "there are both 'observed' and a 'reference'. Keep one."
            ),
            (
                Reference is not null && Match.Length == 0,
                "match",
                """nothing says what to take from the reference. Add "match": ["temperature"] with your quantities."""
            ),
            (
                Reference is null && Match.Length > 0,
                "match",
                "this key goes with 'reference'. Remove it: 'observed' names its own quantities."
            ),
            (
                Reference is null && Over.Keys.Any(CalibrationRun.IsReferencePath),
                "over",
                "a path begins with 'reference.', but there is no 'reference'. Add one, or remove that path."
            ),
            (
                Rho is not null && Errors != ErrorProcess.Ar1,
                "rho",
                """independent errors have no such coefficient. Add "errors": "ar1"."""
            ),
            (
                Instruments is not null && Method != FitMethod.ThreeStage,
                "instruments",
                """only three-stage least squares has instruments. Add "method": "three_stage"."""
            ),
            (
                Likelihood.Count > 0 && Over.Count > 0 && !Pooled,
                "likelihood",
                """a likelihood belongs to one fit. Add "pooled": true, or remove 'over'."""
            ),
        ];
        foreach (var (_, key, message) in rules.Where(rule => rule.Broken))
        {
            throw Error(key, message);
        }
    }
}

internal sealed class FitKeys : ConfigSection
{
    [Description("the parameter, as module.name.")]
    public required string Parameter { get; init; }

    [Description("The lowest value to try. By default, the lowest that the module allows.")]
    public double? Min { get; init; }

    [Description("The highest value to try. By default, the highest that the module allows.")]
    public double? Max { get; init; }

    public ParameterRef In(Model model) => ParameterRef.Find(model, Parameter, NodeOf("parameter"));

    public (double Lower, double Upper) BoundsIn(Model model)
    {
        ParameterBase allowed = In(model).Declaration;
        double lower = Min is null ? allowed.Min : NodeOf("min").NumberWithin(allowed.Min, allowed.Max);
        return (lower, Max is null ? allowed.Max : NodeOf("max").NumberWithin(lower, allowed.Max));
    }
}
