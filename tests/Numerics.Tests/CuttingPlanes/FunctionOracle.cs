using CouplingEngine.Numerics.CuttingPlanes;

namespace CouplingEngine.Numerics.Tests.CuttingPlanes;

/// <summary>An oracle for formulas. It gives the objective at feasible points only, unless told otherwise.</summary>
internal sealed class FunctionOracle(Formula objective, params Formula[] limits) : IOracle
{
    public bool ObjectiveEverywhere { get; init; }

    public List<double[]> Asked { get; } = [];

    public Task<OracleAnswer> AskAsync(double[] point, CancellationToken ct)
    {
        Asked.Add(point);
        double[] values = [.. limits.Select(limit => limit.At(point))];
        List<Violation> violations = [.. values.Index().Where(h => h.Item > 0).Select(h => new Violation(h.Index, h.Item, limits[h.Index].Gradient(point)))];
        Linearization? tangent = violations.Count == 0 || ObjectiveEverywhere ? new(objective.At(point), objective.Gradient(point)) : null;
        return Task.FromResult(new OracleAnswer(values, tangent, violations));
    }
}
