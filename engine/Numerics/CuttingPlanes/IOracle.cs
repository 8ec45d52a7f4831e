namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>Answers the master's queries about the problem: minimize f(x) subject to the limits h(x) ≤ 0.</summary>
internal interface IOracle
{
    Task<OracleAnswer> AskAsync(double[] point, CancellationToken ct);
}
