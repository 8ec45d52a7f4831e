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
            var outside = new Violation(Violation.Domain, Domain.At(point), Domain.Gradient(point));
            return Task.FromResult(new OracleAnswer([], null, [outside]));
        }

        double[] values = [.. limits.Select(limit => limit.At(point))];
        List<Violation> violations =
        [
            .. values
                .Index()
                .Where(limit => limit.Item > 0)
                .Select(limit => new Violation(limit.Index, limit.Item, limits[limit.Index].Gradient(point))),
        ];
        double value = objective.At(point) + Error * Math.Sin(Asked.Count);
        Linearization? tangent =
            violations.Count == 0 || ObjectiveEverywhere ? new(value, objective.Gradient(point)) : null;
        return Task.FromResult(new OracleAnswer(values, tangent, violations) { ObjectiveError = Error });
    }
}
