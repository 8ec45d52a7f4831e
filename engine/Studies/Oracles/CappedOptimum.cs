using CouplingEngine.Numerics.CuttingPlanes;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The master's answer, and what both sides make of it.</summary>
/// <param name="Policy">The economy's best policy under the caps.</param>
/// <param name="Uncapped">Its best policy without them.</param>
/// <param name="CheckedPath">The path on which the limits were checked.</param>
/// <param name="OnCheckedPath">The impact side's results on that path.</param>
/// <param name="OnOwnPath">The impact side's results on the economy's own path.</param>
internal sealed record CappedOptimum(
    AccpmResult Found,
    EconomyReply Policy,
    EconomyReply Uncapped,
    double[] Caps,
    double[] CheckedPath,
    ImpactReply OnCheckedPath,
    ImpactReply OnOwnPath
);
