using System.Numerics;
using CouplingEngine.Numerics.Optimization;
using CsCheck;
using Xunit.Abstractions;
using static CouplingEngine.Numerics.Tests.Formulas;

namespace CouplingEngine.Numerics.Tests.Optimization;

public sealed class NonlinearSolverTests(ITestOutputHelper output)
{
    public static TheoryData<int> Problems => [.. SmoothProblem.Catalog.Keys];

    [Theory]
    [MemberData(nameof(Problems))]
    public void Published_problems_reach_their_minimum(int number)
    {
        SmoothProblem problem = SmoothProblem.Catalog[number];

        Solution solution = NonlinearSolver.Minimize(problem.ToProgram(), problem.Start);

        AssertSolved(number, solution, 1e-7);
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void Forward_differences_are_enough_with_the_looser_settings(int number)
    {
        SmoothProblem problem = SmoothProblem.Catalog[number];

        Solution solution = NonlinearSolver.Minimize(
            problem.ToProgram(differenceStep: 1e-7),
            problem.Start,
            SolverOptions.ForFiniteDifferences
        );

        AssertSolved(number, solution, 1e-4);
    }

    [Fact]
    public void Multipliers_are_those_of_the_published_solution()
    {
        Solution solution = NonlinearSolver.Minimize(SmoothProblem.Catalog[43].ToProgram(), [3, 3, 3, 3]);

        AssertClose([0, 1, 2, -1], solution.Point, 1e-6);
        AssertClose([1, 0, 2], solution.Multipliers, 1e-6);
        Assert.InRange(solution.ObjectiveError, Math.Abs(solution.Objective + 44) / 2, 1e-6);
    }

    [Theory]
    [InlineData(100, 0.75)]
    [InlineData(1000, 0.97)]
    public void Controls_converge_where_the_objective_no_longer_resolves_them(int periods, double discount)
    {
        var program = new DiscountedProgram(periods, discount, budget: periods);

        Solution solution = NonlinearSolver.Minimize(program, new double[periods]);

        Assert.Equal(SolverStatus.Optimal, solution.Status);
        AssertClose(program.Optimum(0), solution.Point, 1e-4);
        Assert.InRange(solution.Iterations, 1, 60);
    }

    [Fact]
    public void A_binding_budget_follows_Hotellings_rule() =>
        Gen.Select(Gen.Int[10, 120], Gen.Double[0.8, 1], Gen.Double[0.02, 0.45])
            .Sample(
                (periods, discount, share) =>
                {
                    var program = new DiscountedProgram(periods, discount, share * periods);

                    Solution solution = NonlinearSolver.Minimize(program, new double[periods]);

                    Assert.Equal(SolverStatus.Optimal, solution.Status);
                    Assert.Equal(0, solution.Constraints[^1], 1e-7);
                    AssertClose(program.Optimum(solution.Multipliers.Sum()), solution.Point, 1e-4);
                },
                seed: "0000000000001",
                iter: 200
            );

    [Fact]
    public void A_warm_start_saves_work_and_gives_the_same_answer()
    {
        Solution earlier = NonlinearSolver.Minimize(new DiscountedProgram(60, 0.9, budget: 20), new double[60]);
        var program = new DiscountedProgram(60, 0.9, budget: 19.9);

        Solution cold = NonlinearSolver.Minimize(program, new double[60]);
        Solution warm = NonlinearSolver.Minimize(program, new double[60], new() { WarmStart = earlier.ToWarmStart() });

        AssertClose(cold.Point, warm.Point, 1e-5);
        Assert.InRange(warm.Evaluations, 1, cold.Evaluations / 2);
    }

    [Fact]
    public void An_infeasible_program_gives_its_least_violation_and_the_weights_of_a_cut()
    {
        // The unit disk and x ≥ 3 are broken equally where x² - 1 = 3 - x.
        double x = (Math.Sqrt(17) - 1) / 2;
        var program = new FormulaProgram(
            p => p[1],
            [p => p[0] * p[0] + p[1] * p[1] - 1, p => 3 - p[0]],
            [-5, -5],
            [5, 5]
        );

        Solution solution = NonlinearSolver.Minimize(program, [0, 2]);

        Assert.Equal(SolverStatus.Infeasible, solution.Status);
        AssertClose([x, 0], solution.Point, 1e-5);
        AssertClose([3 - x, 3 - x], solution.Constraints, 1e-6);
        AssertClose([1 / (1 + 2 * x), 2 * x / (1 + 2 * x)], solution.Multipliers, 1e-6);
    }

    [Theory]
    [InlineData(1, SolverStatus.Optimal)]
    [InlineData(3, SolverStatus.Infeasible)]
    public void A_program_with_every_variable_fixed_is_only_checked(double value, SolverStatus expected)
    {
        Solution solution = NonlinearSolver.Minimize(
            new FormulaProgram(x => x[0], [x => x[0] - 2], [value], [value]),
            [0]
        );

        Assert.Equal(expected, solution.Status);
        Assert.Equal([value], solution.Point);
    }

    [Fact]
    public void Steps_that_leave_the_domain_are_shortened()
    {
        var program = new FormulaProgram(
            x => x[0].Real <= 0 ? double.NaN : 100 * x[0] - Complex.Log(x[0]),
            [],
            [-10],
            [10]
        );

        Solution solution = NonlinearSolver.Minimize(program, [5]);

        Assert.Equal(SolverStatus.Optimal, solution.Status);
        Assert.Equal(0.01, solution.Point[0], 1e-6);
    }

    [Fact]
    public void Failure_is_not_called_an_optimum()
    {
        var unbounded = new FormulaProgram(x => x[0], [], [double.NegativeInfinity], [0]);
        var undefined = new FormulaProgram(x => double.NaN, [], [0], [1]);

        Assert.Equal(SolverStatus.NotConverged, NonlinearSolver.Minimize(unbounded, [0]).Status);
        Assert.Equal(SolverStatus.NotConverged, NonlinearSolver.Minimize(undefined, [0]).Status);
        Assert.Equal(
            SolverStatus.NotConverged,
            NonlinearSolver.Minimize(SmoothProblem.Catalog[1].ToProgram(), [-2, 1], new() { MaxIterations = 3 }).Status
        );
    }

    [Fact]
    public void Cancellation_and_crossed_bounds_throw()
    {
        Assert.Throws<OperationCanceledException>(() =>
            NonlinearSolver.Minimize(SmoothProblem.Catalog[1].ToProgram(), [-2, 1], null, new(canceled: true))
        );
        Assert.Throws<ArgumentException>(() =>
            NonlinearSolver.Minimize(new FormulaProgram(x => Square(x[0]), [], [1], [0]), [0])
        );
    }

    private static void AssertClose(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    private void AssertSolved(int number, Solution solution, double tolerance)
    {
        output.WriteLine(
            $"{number}: {solution.Status} at {solution.Objective} after {solution.Iterations} iterations, "
                + $"{solution.Evaluations} evaluations"
        );
        double minimum = SmoothProblem.Catalog[number].Minimum;
        Assert.Equal(SolverStatus.Optimal, solution.Status);
        Assert.Equal(minimum, solution.Objective, tolerance * Math.Max(1, Math.Abs(minimum)));
        Assert.All(solution.Constraints, value => Assert.InRange(value, double.NegativeInfinity, 1e-6));
    }
}
