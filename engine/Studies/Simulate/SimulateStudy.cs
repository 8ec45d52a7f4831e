using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Simulate;

[Study(
    "simulate",
    "Runs the model once. Controls take the values that the config fixes, or else their module's guess."
)]
internal sealed class SimulateKeys : StudyKeys
{
    [Description(
        "The scalar against which the social cost of carbon is measured; by default 'welfare', if the model has it."
    )]
    public string? Welfare { get; init; }

    public override IStudy Prepare(Case studyCase) =>
        new SimulateStudy(
            studyCase.Model,
            Welfare is null
                ? studyCase.Model.Find(SharedQuantities.Welfare, NodeOf("welfare"))
                : Goal.Scalar(studyCase.Model, NodeOf("welfare")),
            NodeOf("welfare")
        );
}

internal sealed class SimulateStudy(Model model, Quantity? welfare, ConfigNode errorLocation) : IStudy
{
    private readonly ShadowPrices? _prices = welfare is { Kind: QuantityKind.Scalar }
        ? ShadowPrices.For(model, welfare, errorLocation)
        : null;

    public IEnumerable<string> OwnVariables => ShadowPrices.Variables;

    public IEnumerable<RunWarning> WarningsBeforeRun() => LapsingPolicies.Find(model);

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult result = Simulation.Run(Plan.ForAllQuantities(model, []), [], context.Monitor);
        result.Rows.AddRange(
            _prices?.At([], [], [new Term(welfare!.Slot(0), 1)], differences: false, context.Monitor) ?? []
        );
        return Task.FromResult(
            result.WithHeadline(welfare is null ? [] : [model.LabelOf(welfare)]).WithPathCharts(model)
        );
    }
}
