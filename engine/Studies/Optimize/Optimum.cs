using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// Where the solver ended on a model. Only the status of its solution says whether that is an optimum.
/// </summary>
/// <param name="Model">The model on which prices are to be computed.</param>
/// <param name="Limits">The limits that were asked for, and then any of the <see cref="DomainFloors"/>.</param>
internal sealed record Optimum(Model Model, Limit[] Limits, Solution Solution)
{
    /// <summary>Set where the solution rests on a floor that the config does not state.</summary>
    public RunWarning? FloorWarning { get; init; }

    public IEnumerable<Limit> BindingLimits => Limits.Where((_, index) => Solution.Multipliers[index] > 0);

    /// <summary>Solves a problem, and takes an optimum on floors where there is no other.</summary>
    public static Optimum Find(
        PolicyProblem problem,
        WarmStart? warmStart,
        int? maxIterations,
        CancellationToken cancellation
    )
    {
        Solution solution = problem.Solve(warmStart, cancellation, maxIterations);
        if (problem.Floored is { } floored)
        {
            return new Optimum(problem.Model, floored.Limits, floored.Solution) { FloorWarning = floored.Warning() };
        }

        return new Optimum(problem.Model, [.. problem.Limits], solution);
    }

    /// <summary>
    /// The objective plus each binding limit times its multiplier. Where the limits cannot be met, the objective has
    /// no part in it.
    /// </summary>
    public Term[] Lagrangian(Goal goal)
    {
        List<Term> terms = Solution.Status == SolverStatus.Infeasible ? [] : [goal.Term];
        foreach (var (limit, multiplier) in Limits.Zip(Solution.Multipliers))
        {
            if (multiplier > 0)
            {
                terms.AddRange(limit.Terms.Select(term => term with { Weight = multiplier * term.Weight }));
            }
        }

        return [.. terms];
    }
}
