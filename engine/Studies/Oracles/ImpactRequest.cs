using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Oracles;

/// <summary>Asks the impact oracle for one run.</summary>
/// <param name="Path">The coupling quantity in every period.</param>
/// <param name="From">A run on a path that is the same so far, to continue from.</param>
/// <param name="SaveAt">The positions at which to take snapshots, ascending.</param>
/// <param name="WithResults">Whether to return all of the impact side's results.</param>
public sealed record ImpactRequest(double[] Path, Snapshot? From, int[] SaveAt, bool WithResults)
    : IRequest<ImpactReply>
{
    public static string Job => "oracle.impact";
}

/// <summary>The answer of the impact oracle.</summary>
/// <param name="Excess">By how much each limit is broken.</param>
/// <param name="Gradients">Each limit's derivative by the path; empty where a module has no gradient.</param>
public sealed record ImpactReply(
    double[] Excess,
    double[][] Gradients,
    Snapshot[] Snapshots,
    List<ResultRow> Rows,
    List<FieldRow> Fields
);
