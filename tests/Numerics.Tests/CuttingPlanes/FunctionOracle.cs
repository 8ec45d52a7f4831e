using CouplingEngine.Numerics.CuttingPlanes;

namespace CouplingEngine.Numerics.Tests.CuttingPlanes;

/// <summary>An oracle for formulas. It gives the objective at feasible points only, unless told otherwise.</summary>
internal sealed class FunctionOracle(Formula objective, params Formula[] limits) : IOracle
{
    public bool ObjectiveEverywhere { get; init; }

    /// <summary>Positive where the objective is not defined.</summary>
    public Formula Domain { get; init; } = _ => 0;

    /// <summary>The objective's values are off by up to this much.</summary>
    public double Error { get; init; }

    public List<double[]> Asked { get; } = [];

    public Task<OracleAnswer> AskAsync(double[] point, CancellationToken ct)
    {
        Asked.Add(point);
        if (Domain.At(point) > 0)
        {
            return Task.FromResult(
                new OracleAnswer([], null, [new Violation(Violation.Domain, Domain.At(point), Domain.Gradient(point))])
            );
        }

        double[] values = [.. limits.Select(limit => limit.At(point))];
        List<Violation> violations =
        [
            .. values
                .Index()
                .Where(h => h.Item > 0)
                .Select(h => new Violation(h.Index, h.Item, limits[h.Index].Gradient(point))),
        ];
        double value = objective.At(point) + Error * Math.Sin(Asked.Count);
        Linearization? tangent =
            violations.Count == 0 || ObjectiveEverywhere ? new(value, objective.Gradient(point)) : null;
        return Task.FromResult(new OracleAnswer(values, tangent, violations) { ObjectiveError = Error });
    }
}
