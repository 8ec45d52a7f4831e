using CouplingEngine.Bus;
using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The master's end of the economy oracle. It asks no point twice, and starts each solution from the last.</summary>
internal sealed class EconomyOracle(BusClient bus, ProgressMonitor monitor)
{
    private readonly Dictionary<double[], EconomyReply> _answers = new(PointComparer.Instance);
    private WarmStart? _last;

    public int Calls { get; private set; }

    public async Task<EconomyReply> AskAsync(EconomyQuestion question, double[]? caps = null)
    {
        if (caps is not null && _answers.TryGetValue(caps, out EconomyReply? known))
        {
            return known;
        }

        Calls++;
        EconomyReply reply = await bus.AskAsync<EconomyRequest, EconomyReply>(
            new EconomyRequest(question, caps ?? [], caps is null ? null : _last),
            monitor
        );
        if (caps is not null)
        {
            (_answers[caps], _last) = (reply, reply.Status == SolverStatus.Optimal ? reply.Policy : _last);
        }

        // The lowest path only bounds the search, so a rough one will do.
        return reply.Status != SolverStatus.NotConverged || question == EconomyQuestion.Lowest
            ? reply
            : throw new OracleException(
                $"The economy oracle did not converge{(caps is null ? "" : $" for the caps {string.Join(", ", caps.Select(cap => $"{cap:G6}"))}")}."
            );
    }

    /// <summary>Answers the master at a point, where <paramref name="impacts"/> gives the limits that the point breaks.</summary>
    public async Task<OracleAnswer> AnswerAsync(
        CapSpace space,
        double[] point,
        Func<Task<(double[] Excess, Violation[] Broken)>> impacts
    )
    {
        EconomyReply reply = await AskAsync(EconomyQuestion.Capped, space.CapsAt(point));
        double[] slopes = space.Chain(reply.Slopes, point);
        if (reply.Status == SolverStatus.Infeasible)
        {
            return new OracleAnswer([], null, [new Violation(Violation.Domain, reply.Value, slopes)]);
        }

        var (excess, broken) = await impacts();
        return new OracleAnswer(excess, new Linearization(reply.Value, slopes), broken)
        {
            ObjectiveError = reply.Error,
        };
    }
}

/// <summary>An oracle could not answer a query, so the master cannot go on.</summary>
internal class OracleException(string message) : Exception(message);

/// <summary>The economy cannot meet its own limits, whatever the caps.</summary>
internal sealed class EconomyInfeasibleException(double[] leastExcess)
    : OracleException("The economy cannot meet its own limits.")
{
    public double[] LeastExcess => leastExcess;
}

internal sealed class PointComparer : IEqualityComparer<double[]>
{
    public static PointComparer Instance { get; } = new();

    public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(double[] point) => point.Aggregate(0, HashCode.Combine);
}
