using CouplingEngine.Bus;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The master's end of the economy oracle. It asks for no caps twice, and starts each solution from the last.
/// </summary>
internal sealed class EconomyOracle(BusClient bus, ProgressMonitor monitor)
{
    private readonly Dictionary<double[], EconomyReply> _repliesByCaps = new(ArrayContentComparer.Instance);
    private WarmStart? _lastOptimum;

    public int Calls { get; private set; }

    /// <summary>The best policy without caps.</summary>
    public async Task<EconomyReply> AskUncappedAsync()
    {
        EconomyReply reply = await SendAsync(new EconomyRequest(EconomyQuestion.Uncapped, Caps: [], WarmStart: null));
        if (reply.Status == SolverStatus.NotConverged)
        {
            throw new OracleException("The economy oracle did not converge.");
        }

        return reply;
    }

    /// <summary>
    /// The policy with the lowest path. That only bounds the search, so one that has not converged will do.
    /// </summary>
    public Task<EconomyReply> AskLowestAsync() =>
        SendAsync(new EconomyRequest(EconomyQuestion.Lowest, Caps: [], WarmStart: null));

    /// <summary>The best policy under some caps.</summary>
    public async Task<EconomyReply> AskCappedAsync(double[] caps)
    {
        if (_repliesByCaps.TryGetValue(caps, out EconomyReply? known))
        {
            return known;
        }

        EconomyReply reply = await SendAsync(new EconomyRequest(EconomyQuestion.Capped, caps, _lastOptimum));
        _repliesByCaps[caps] = reply;
        if (reply.Status == SolverStatus.Optimal)
        {
            _lastOptimum = reply.Policy;
        }

        if (reply.Status == SolverStatus.NotConverged)
        {
            string listed = string.Join(", ", caps.Select(cap => $"{cap:G6}"));
            throw new OracleException($"The economy oracle did not converge for the caps {listed}.");
        }

        return reply;
    }

    private async Task<EconomyReply> SendAsync(EconomyRequest request)
    {
        Calls++;
        return await bus.AskAsync<EconomyRequest, EconomyReply>(request, monitor);
    }
}
