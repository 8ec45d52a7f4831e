using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Folding;

/// <summary>
/// Something that is computed from runs of a plan, reduced to what differs between one set of arguments and another.
/// </summary>
/// <remarks>
/// The computation is done once on <see cref="Symbol"/>s, which is partial evaluation. All that no
/// argument moves becomes a constant factor, and what many labels share is computed once. Modules that iterate cannot
/// be recorded, but if they come before all modules with dimensions, that world part of the plan can run as it is.
/// </remarks>
/// <param name="WorldPlan">Has the independent variables of the whole plan. Null where all is folded.</param>
/// <param name="Program">Its inputs are the arguments, and then the slots of each evaluation.</param>
internal sealed record FoldedComputation(
    Plan? WorldPlan,
    WorldEvaluation[] Evaluations,
    FoldedProgram Program,
    int ArgumentCount
)
{
    /// <summary>The arguments are the first nodes of the graph.</summary>
    public const int FirstArgumentNode = ExpressionGraph.NoNode + 1;

    /// <summary>A guess, from a social cost of 184 countries.</summary>
    private const int NodesPerValue = 4;

    public int ResultCount => Program.Results.Length;

    /// <summary>Null where the arithmetic of the labels is not the same for all arguments.</summary>
    /// <param name="compute">
    /// Gives the results from a run and the arguments. It may set an independent variable to a multiple of one.
    /// </param>
    public static FoldedComputation? TryRecord(
        Plan plan,
        int argumentCount,
        Func<IRun<Symbol>, Symbol[], Symbol[]> compute,
        ProgressMonitor monitor
    )
    {
        return Record(plan, new PlanSplit(plan, mustFold: _ => true), argumentCount, compute, monitor)
            ?? Record(plan, new PlanSplit(plan, PlanSplit.HasDimensions), argumentCount, compute, monitor);
    }

    private static FoldedComputation? Record(
        Plan plan,
        PlanSplit split,
        int argumentCount,
        Func<IRun<Symbol>, Symbol[], Symbol[]> compute,
        ProgressMonitor monitor
    )
    {
        if (!plan.IsGeneric || split.Folded.OfType<Loop>().Any())
        {
            return null;
        }

        using var graph = new ExpressionGraph(NodesPerValue * split.Folded.Sum(operation => operation.Writes.Length));
        int[] arguments = [.. Enumerable.Range(0, argumentCount).Select(_ => graph.Input(ExpressionGraph.NoYear))];
        using var run = new RecordingRun(plan, split, monitor);
        int[] results;
        try
        {
            results = Array.ConvertAll(compute(run, Array.ConvertAll(arguments, Symbol.Of)), Symbol.NodeOf);
        }
        catch (RunException) when (graph.IsAbandoned)
        {
            return null;
        }

        if (graph.IsAbandoned || plan.SetupWarnings.Count > 0)
        {
            return null;
        }

        int[] passedSlots = [.. split.Passed.Select(passed => passed.Slot)];
        Plan? worldPlan = passedSlots.Length == 0 ? null : new Plan(plan.Model, plan.Independents, passedSlots);
        FoldedProgram program = new ProgramBuilder(graph, [.. arguments, .. run.Inputs], results).Build();
        return new FoldedComputation(worldPlan, [.. run.Evaluations], program, argumentCount);
    }
}
