using CouplingEngine.Bus;
using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies.Optimize;

/// <summary>Asks for some of the runs of finite differences about a policy.</summary>
/// <param name="Targets">The slots to return.</param>
/// <param name="Decisions">For each run, the index of the decision that it shifts.</param>
/// <param name="Amounts">For each run, by how much.</param>
public sealed record DifferenceRequest(double[] Policy, int[] Targets, int[] Decisions, double[] Amounts)
    : IRequest<double[][]>
{
    public static string Job => "optimize.differences";
}

/// <summary>Makes runs of finite differences, on a worker.</summary>
internal sealed class DifferenceJob(Case studyCase) : Job<DifferenceRequest, double[][]>
{
    private readonly HeavyModules _heavy = ((IHeavyStudy)studyCase.Study).Heavy!;
    private Plan? _plan;

    public override double[][] Answer(DifferenceRequest request, ProgressMonitor monitor)
    {
        if (_plan is null || !_plan.Targets.SequenceEqual(request.Targets))
        {
            _plan = new Plan(_heavy.Model, _heavy.Policy(monitor), request.Targets);
        }

        using var run = new ForwardRun(_plan, monitor);
        return [.. request.Decisions.Zip(request.Amounts, TargetsAfterShift)];

        double[] TargetsAfterShift(int decision, double amount)
        {
            double[] shifted = [.. request.Policy];
            shifted[decision] += amount;
            try
            {
                run.EvaluateUnchecked(shifted);
                return run.Targets();
            }
            catch (RunException error) when (NumericalFailure.IsCauseOf(error))
            {
                return [.. request.Targets.Select(_ => double.NaN)];
            }
        }
    }
}

/// <summary>
/// Shares the runs of finite differences among the workers. It serves plans from a study's decisions.
/// </summary>
internal sealed class BusDifferences(BusClient bus, ProgressMonitor monitor) : IDifferenceRunner
{
    private const int RunsPerRequest = 16;

    /// <summary>The runs so far.</summary>
    public int Runs { get; private set; }

    public double[][] Run(Plan plan, double[] independents, Shift[] shifts)
    {
        DifferenceRequest RequestFor(Shift[] some) =>
            new(
                independents,
                [.. plan.Targets],
                Decisions: Array.ConvertAll(some, shift => shift.Independent),
                Amounts: Array.ConvertAll(some, shift => shift.Amount)
            );

        // The solver is synchronous, and has nothing to do until it has its gradient.
        var replies = bus.AskAllAsync<DifferenceRequest, double[][]>(
            shifts.Chunk(RunsPerRequest).Select(RequestFor),
            monitor
        );
        List<double[]> targets = [];
        foreach (double[][] reply in replies.ToBlockingEnumerable())
        {
            targets.AddRange(reply);
            Runs += reply.Length;
            monitor.Progress?.Invoke($"Finite differences: {Runs} runs so far", (double)targets.Count / shifts.Length);
        }

        return [.. targets];
    }
}
