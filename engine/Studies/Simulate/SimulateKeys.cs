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

    public override IStudy Prepare(Case studyCase)
    {
        Model model = studyCase.Model;
        ConfigNode key = NodeOf("welfare");
        Quantity? welfare = Welfare is null
            ? model.Find(SharedQuantities.Welfare, key)
            : Goal.RequireScalar(model, key);
        return new SimulateStudy(model, welfare, key);
    }
}
