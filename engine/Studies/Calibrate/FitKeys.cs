namespace CouplingEngine.Studies.Calibrate;

/// <summary>One entry of <c>fit</c>: a parameter, and the range in which to search for it.</summary>
internal sealed class FitKeys : ConfigSection
{
    [Description("the parameter, as module.name.")]
    public required string Parameter { get; init; }

    [Description("The lowest value to try. By default, the lowest that the module allows.")]
    public double? Min { get; init; }

    [Description("The highest value to try. By default, the highest that the module allows.")]
    public double? Max { get; init; }

    /// <summary>The parameter in a model. It is an error if there is none.</summary>
    public ParameterRef ParameterIn(Model model) => ParameterRef.Find(model, Parameter, NodeOf("parameter"));

    /// <summary>The range to search. It is an error if that reaches outside what the module allows.</summary>
    public (double Lower, double Upper) BoundsIn(Model model)
    {
        ParameterBase allowed = ParameterIn(model).Declaration;
        double lower = Min is null ? allowed.Min : NodeOf("min").NumberWithin(allowed.Min, allowed.Max);
        double upper = Max is null ? allowed.Max : NodeOf("max").NumberWithin(lower, allowed.Max);
        return (lower, upper);
    }
}
