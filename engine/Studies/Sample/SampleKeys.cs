using CouplingEngine.Core.Data;
using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>The keys of the study <c>sample</c>: what is uncertain, how to draw it, and what to record.</summary>
[Study("sample", "Runs a study for many draws of uncertain parameters, and gives means, quantiles and sensitivities.")]
internal sealed class SampleKeys : OuterStudyKeys
{
    [Description(
        "The uncertain parameters, each with a distribution or a column of 'members'. A stochastic model needs none."
    )]
    public UncertaintyKeys[] Vary { get; init; } = [];

    [Description("""A table with one ensemble member a row, such as { "file": "members.csv", "as": "table" }.""")]
    public DataTable? Members { get; init; }

    [Description("The number of draws; by default one for each member, or 1000.")]
    [Range(1, 100_000_000)]
    public int? Draws { get; init; }

    [Description("How the draws are spread.")]
    public DesignKind Design { get; init; }

    [Description(
        "The results to summarize; name[*] is each label of one. "
            + "By default the inner study's social cost and the temperature."
    )]
    public string[]? Record { get; init; }

    [Description(
        "The years to keep of the recorded results. By default all, or every tenth of a series of more than 120."
    )]
    public int[]? Years { get; init; }

    [Description("The percentiles to give.")]
    public double[] Percentiles { get; init; } = [5, 50, 95];

    [Description("Whether to estimate Sobol indices, at two runs a draw and one more for each parameter.")]
    public bool Sobol { get; init; }

    [Description("Runs just the draw of this number, counted from 0, and gives all its results.")]
    [Range(0, int.MaxValue)]
    public int? Only { get; init; }

    [Description("About how many runs go into one request. It changes no result.")]
    [Range(1, 100_000)]
    public int? Batch { get; init; }

    public override IStudy Prepare(Case studyCase) =>
        Only is { } draw ? new SingleDrawStudy(studyCase, draw) : new SampleStudy(studyCase, this);
}
