using CouplingEngine.Bus;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Oracles;

/// <summary>What the master asks of the economy.</summary>
public enum EconomyQuestion
{
    /// <summary>The best policy under the caps.</summary>
    Capped,

    /// <summary>The best policy with no caps.</summary>
    Uncapped,

    /// <summary>The policy that keeps the coupling quantity lowest.</summary>
    Lowest,
}

/// <summary>A question to the economy oracle.</summary>
/// <param name="Caps">
/// The cap of each milestone; empty unless the question is <see cref="EconomyQuestion.Capped"/>.
/// </param>
/// <param name="WarmStart">The solution of a similar request, to start from.</param>
public sealed record EconomyRequest(EconomyQuestion Question, double[] Caps, WarmStart? WarmStart)
    : IRequest<EconomyReply>
{
    public static string Job => "oracle.economy";
}

/// <summary>The answer of the economy oracle.</summary>
/// <param name="Value">The objective to minimize; where the caps cannot be met, the least excess over them.</param>
/// <param name="Slopes">The derivative of <paramref name="Value"/> by each cap.</param>
/// <param name="Error">How far <paramref name="Value"/> may be off.</param>
/// <param name="Path">The coupling quantity in every period.</param>
/// <param name="Excess">By how much each of the economy's own limits is broken.</param>
/// <param name="Policy">The decisions, and what a similar request can start from.</param>
public sealed record EconomyReply(
    SolverStatus Status,
    double Value,
    double[] Slopes,
    double Error,
    double[] Path,
    double[] Excess,
    WarmStart Policy
);
