namespace CouplingEngine.Studies.Sweep;

[Study(
    "sweep",
    "Runs a study at every point of a grid, and can search each point for the value at which a result hits a target."
)]
internal sealed class SweepKeys : OuterStudyKeys
{
    [Description("""For each path to vary, a list of values or { "from", "to", "count" }. The last varies fastest.""")]
    public Dictionary<string, ConfigNode> Over { get; init; } = [];

    [Description(
        "The numbers to keep from each point, written like 'outputs'. By default, the study's headline figures."
    )]
    public Dictionary<string, DerivedOutput> Record { get; init; } = [];

    [Description("A value to search for at each point.")]
    public RootKeys? Solve { get; init; }

    [Description("The levels to draw in a chart over two axes.")]
    public double[] Levels { get; init; } = [];

    public SweepGrid Grid => field ??= new SweepGrid(Over, NodeOf("over"));

    /// <summary>The paths whose values differ from run to run.</summary>
    public string[] Paths => [.. Over.Keys, .. Solve is null ? [] : (string[])[Solve.For]];

    /// <summary>The inner study at one point of the grid.</summary>
    public Case At(Case inner, int point) => inner.With(Grid.OverridesAt(point)).Varying(Paths);

    public override IStudy Prepare(Case studyCase) => new SweepStudy(studyCase, this);
}

internal sealed class RangeKeys : ConfigSection
{
    [Description("the first value.")]
    public required double From { get; init; }

    [Description("the last value.")]
    public required double To { get; init; }

    [Description("the number of values, evenly spaced.")]
    [Range(2, 100_000)]
    public required int Count { get; init; }
}

/// <summary>The <c>solve</c> of a sweep. Its keys from <see cref="DerivedOutput"/> pick the result.</summary>
internal sealed class RootKeys : DerivedOutput
{
    [Description("the path of the value to search for.")]
    public required string For { get; init; }

    [Description("two values that enclose the answer.")]
    public required double[] Between { get; init; }

    [Description("the value that the result should have.")]
    public required double Target { get; init; }

    [Description("How closely to find the value, as a share of the interval.")]
    [Range(1e-14, 0.1)]
    public double Tolerance { get; init; } = 1e-6;
}
