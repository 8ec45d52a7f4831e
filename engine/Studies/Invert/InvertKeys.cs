namespace CouplingEngine.Studies.Invert;

[Study(
    "invert",
    "Finds the input that makes a quantity follow a given path, such as the emissions behind a concentration path."
)]
internal sealed class InvertKeys : StudyKeys
{
    [Description("the input to find. No module may give it.")]
    public required string Find { get; init; }

    [Description("the unit in which to report it.")]
    public required string Unit { get; init; }

    [Description("the quantity that has to follow the path.")]
    public required string Match { get; init; }

    [Description("The path: a unit, and values by year that are joined by straight lines.")]
    public required PrescribedInput Path { get; init; }

    /// <summary>The unknown input starts from zero, unless the config has a first guess for it.</summary>
    public override ConfigNode Complete(ConfigNode config)
    {
        var (input, label) = IndexedName.Parse(Find);
        if (config["inputs"]?[input] is not null)
        {
            return config;
        }

        if (label is not null)
        {
            throw Error("find", $"the other labels of '{input}' need values. Give it by label under \"inputs\".");
        }

        Origin origin = NodeOf("find").Origin;
        ConfigNode zero = ConfigNode
            .Empty(origin)
            .With("unit", NodeOf("unit"))
            .With("values", ConfigNode.Of(0, origin));
        return config.Set($"inputs.{Find}", zero);
    }

    public override IStudy Prepare(Case studyCase) => new InvertStudy(studyCase.Model, this);
}
