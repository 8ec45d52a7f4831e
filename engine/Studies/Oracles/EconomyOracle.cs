using CouplingEngine.Bus;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The master's end of the economy oracle. It asks for no caps twice, and starts each solution from the last.
/// </summary>
/// <param name="heavy">Answers in place of the workers, where welfare depends on heavy modules.</param>
internal sealed class EconomyOracle(BusClient bus, HeavyEconomy? heavy, ProgressMonitor monitor)
{
    private readonly Dictionary<double[], EconomyReply> _confirmedByCaps = new(ArrayContentComparer.Instance);
    private readonly Dictionary<double[], EconomyReply> _repliesByCaps = new(ArrayContentComparer.Instance);
    private WarmStart? _lastOptimum;

    public HeavyEconomy? Heavy => heavy;

    public int Calls { get; private set; }

    /// <summary>The best policy without caps.</summary>
    public async Task<EconomyReply> AskUncappedAsync()
    {
        if (heavy is not null)
        {
            return heavy.Uncapped;
        }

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

    /// <summary>The same, as the real modules run it.</summary>
    /// <param name="toleranceShare">The master's tolerance.</param>
    public async Task<EconomyReply> AskConfirmedAsync(double[] caps, double toleranceShare)
    {
        if (_confirmedByCaps.TryGetValue(caps, out EconomyReply? known))
        {
            return known;
        }

        EconomyReply predicted = await AskCappedAsync(caps);
        if (heavy is null || predicted.Status != SolverStatus.Optimal)
        {
            return predicted;
        }

        _confirmedByCaps[caps] = await heavy.ConfirmAsync(caps, predicted, toleranceShare);

        // The earlier replies are those of another surrogate.
        _repliesByCaps.Clear();
        return _confirmedByCaps[caps];
    }

    private async Task<EconomyReply> SendAsync(EconomyRequest request)
    {
        Calls++;
        return heavy?.Predict(request) ?? await bus.AskAsync<EconomyRequest, EconomyReply>(request, monitor);
    }
}
