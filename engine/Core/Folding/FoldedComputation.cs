using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Folding;

/// <summary>
/// Something that is computed from runs of a plan, reduced to what differs between one set of arguments and another.
/// </summary>
/// <remarks>
/// The computation is done once on <see cref="Symbol"/>s, which is partial evaluation (Jones et al. 1993). All that no
/// argument moves becomes a constant factor, and what many labels share is computed once. The world part of the plan
/// has little of either, and runs as it is.
/// </remarks>
/// <param name="WorldPlan">Has the independent variables of the whole plan.</param>
/// <param name="Program">Its inputs are the arguments, and then the slots of each evaluation.</param>
internal sealed record FoldedComputation(Plan WorldPlan, WorldEvaluation[] Evaluations, FoldedProgram Program, int ArgumentCount)
{
    /// <summary>The arguments are the first nodes of the graph.</summary>
    public const int FirstArgumentNode = ExpressionGraph.NoNode + 1;

    public int ResultCount => Program.Results.Length;

    /// <summary>Null where the indexed part iterates, so that its arithmetic is not the same for all arguments.</summary>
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
        var split = new PlanSplit(plan);
        if (!plan.IsGeneric || split.Indexed.OfType<Loop>().Any())
        {
            return null;
        }

        using var graph = new ExpressionGraph();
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

        var worldPlan = new Plan(plan.Model, plan.Independents, split.Passed.Select(passed => passed.Slot));
        FoldedProgram program = new ProgramBuilder(graph, [.. arguments, .. run.Inputs], results).Build();
        return new FoldedComputation(worldPlan, [.. run.Evaluations], program, argumentCount);
    }
}
