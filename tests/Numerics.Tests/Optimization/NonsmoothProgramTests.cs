using System.Numerics;
using CouplingEngine.Numerics.Optimization;
using static CouplingEngine.Numerics.Tests.Formulas;

namespace CouplingEngine.Numerics.Tests.Optimization;

/// <summary>
/// Programs with kinks, jumps and edges, as a minimum, a threshold or a logarithm in a module makes them.
/// </summary>
public sealed class NonsmoothProgramTests
{
    [Fact]
    public void A_minimum_on_a_curved_kink_is_found()
    {
        // Mifflin1 of Lukšan and Vlček (2000).
        Formula objective = x => -x[0] + 20 * Max(Square(x[0]) + Square(x[1]) - 1, 0);

        Solution solution = NonlinearSolver.Minimize(new FormulaProgram(objective, [], [-5, -5], [5, 5]), [0.8, 0.6]);

        Assert.Equal(SolverStatus.Optimal, solution.Status);
        Assert.Equal(-1, solution.Objective, 1e-8);
    }

    [Fact]
    public void A_minimum_where_a_kink_meets_a_constraint_has_its_multiplier()
    {
        // Along the kink x = y the objective is 2 (x - 2)², and the constraint 2x ≤ 2 stops it at a slope of -4.
        Formula objective = x => 10 * Abs(x[0] - x[1]) + Square(x[0] - 2) + Square(x[1] - 2);
        var program = new FormulaProgram(objective, [x => x[0] + x[1] - 2], [-5, -5], [5, 5]);

        Solution solution = NonlinearSolver.Minimize(program, [-3, 1]);

        Assert.Equal(SolverStatus.Optimal, solution.Status);
        Assert.Equal(2, solution.Objective, 1e-6);
        Assert.Equal(2, solution.Multipliers[0], 1e-3);
    }

    [Fact]
    public void A_jump_that_blocks_the_descent_is_not_called_an_optimum()
    {
        Formula objective = x => -x[0] + Square(x[1] - x[0]) + (x[0].Real + x[1].Real > 1 ? 100 : 0);

        Solution solution = NonlinearSolver.Minimize(new FormulaProgram(objective, [], [-5, -5], [5, 5]), [-1, 1]);

        Assert.Equal(SolverStop.NoProgress, solution.Stop);
    }

    [Fact]
    public void The_edge_of_the_domain_is_named_as_the_reason_to_stop()
    {
        Formula objective = x => x[0].Real > 1 ? double.NaN : -x[0];

        Solution solution = NonlinearSolver.Minimize(new FormulaProgram(objective, [], [-5], [5]), [0]);

        Assert.Equal(SolverStop.EdgeOfDomain, solution.Stop);
        Assert.Equal(1, solution.Point[0], 1e-6);
    }

    [Fact]
    public void A_start_without_numbers_and_spent_iterations_are_told_apart()
    {
        var undefined = new FormulaProgram(_ => Complex.NaN, [], [0], [1]);
        FormulaProgram valley = SmoothProblem.Catalog[1].ToProgram();

        Assert.Equal(SolverStop.NoFiniteStart, NonlinearSolver.Minimize(undefined, [0]).Stop);
        Assert.Equal(
            SolverStop.IterationLimit,
            NonlinearSolver.Minimize(valley, [-2, 1], new() { MaxIterations = 3 }).Stop
        );
    }
}
