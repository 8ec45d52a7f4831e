namespace CouplingEngine.Studies.Oracles;

/// <summary>An oracle could not answer a query, so the master cannot go on.</summary>
internal class OracleException(string message) : Exception(message);

/// <summary>The economy cannot meet its own limits, whatever the caps.</summary>
internal sealed class EconomyInfeasibleException(double[] leastExcess)
    : OracleException("The economy cannot meet its own limits.")
{
    /// <summary>For each of the economy's limits, its excess under the policy that comes nearest.</summary>
    public double[] LeastExcess => leastExcess;
}
