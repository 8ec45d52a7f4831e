using System.Numerics;
using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Numerics.Tests.Optimization;
using Xunit.Abstractions;
using static CouplingEngine.Numerics.Tests.Formulas;

namespace CouplingEngine.Numerics.Tests.CuttingPlanes;

public sealed class AccpmTests(ITestOutputHelper output)
{
    private static readonly AccpmOptions Convex = new() { Convex = true };
    private static readonly Formula DistanceFromThrees = x => Square(x[0] - 3) + Square(x[1] - 3);
    private static readonly Formula ConcaveLimit = x => Complex.Log(x[0]) + Complex.Log(x[1]) - Math.Log(4);
    private static readonly Formula LinearLimit = x => x[0] + x[1] - 4;

    public static TheoryData<string> Problems => [.. NonsmoothProblem.Catalog.Keys];

    [Theory]
    [MemberData(nameof(Problems))]
    public async Task Convex_problems_are_certified_within_their_allowance(string name)
    {
        NonsmoothProblem problem = NonsmoothProblem.Catalog[name];

        AccpmResult result = await Accpm.MinimizeAsync(
            new FunctionOracle(problem.Objective, problem.Limits),
            problem.Lower,
            problem.Upper,
            problem.Start,
            Convex
        );

        Describe(name, result);

        Assert.Equal(AccpmOutcome.GapClosed, result.Outcome);
        Assert.True(result.Certified, result.Reason);
        Assert.Equal(problem.Minimum, result.Value!.Value, 1e-6 * Math.Max(1, Math.Abs(problem.Minimum)));
        Assert.InRange(result.Queries.Count, 1, problem.Allowance);
        // The published minima are rounded to eight digits.
        Assert.All(result.Queries, query => Assert.False(query.Bound > problem.Minimum + 1e-8));
    }

    [Theory]
    [InlineData(true, 2.9, 2.9)]
    [InlineData(false, 2.9, 2.9)]
    [InlineData(false, 2.9, 2.0)]
    [InlineData(false, 0.6, 1.0)]
    public async Task A_concave_limit_is_noticed_and_does_not_trap_the_search(bool declaredConvex, double x, double y)
    {
        var oracle = new FunctionOracle(DistanceFromThrees, ConcaveLimit);

        AccpmResult result = await Accpm.MinimizeAsync(
            oracle,
            [0.5, 0.5],
            [3, 3],
            [x, y],
            new() { Convex = declaredConvex }
        );

        Describe("Concave trap", result);

        Assert.Equal(AccpmOutcome.GapClosed, result.Outcome);
        Assert.False(result.Certified);
        Assert.Contains("a limit is not convex", result.Reason);
        Assert.InRange(result.Value!.Value, 2, 2 + 2e-6);
        Assert.InRange(result.Bound!.Value, 2 - 1e-5, 2);
    }

    [Fact]
    public async Task Random_concave_limits_end_where_the_smooth_solver_does()
    {
        var random = new Random(1);
        double[] lower = [1, 1, 1, 1];
        double[] upper = [3, 3, 3, 3];
        Formula WeightedSum(Func<Complex, Complex> term)
        {
            double[] weights = [.. lower.Select(_ => 0.2 + random.NextDouble())];
            return x => Sum(4, i => weights[i] * term(x[i]));
        }

        for (int trial = 0; trial < 40; trial++)
        {
            Formula cost = WeightedSum(x => Square(x - 3));
            Formula[] limits = [WeightedSum(x => Complex.Log(x / 2.4)), WeightedSum(x => Complex.Log(x / 2.4))];
            double minimum = NonlinearSolver.Minimize(new FormulaProgram(cost, limits, lower, upper), lower).Objective;

            AccpmResult result = await Accpm.MinimizeAsync(
                new FunctionOracle(cost, limits),
                lower,
                upper,
                trial % 2 == 0 ? upper : lower,
                new() { RelativeTolerance = 1e-4, MaxQueries = 100 }
            );

            Assert.Equal(AccpmOutcome.GapClosed, result.Outcome);
            Assert.Equal(minimum, result.Value!.Value, 2e-4 * minimum);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(10)]
    public async Task An_area_that_saturates_is_approached_by_bisection(int milestones)
    {
        // Warming is concave in the caps, and the area is S-shaped in warming, then flat. By symmetry every cap ends at
        // 2.
        Complex Area(Complex[] x)
        {
            Complex excess = 6 * (Sum(milestones, i => Complex.Log(x[i])) / milestones - Math.Log(2));
            return Math.Abs(excess.Real) < Math.PI / 2 ? Complex.Sin(excess) / 2 : Math.Sign(excess.Real) / 2.0;
        }

        double[] All(double value) => [.. Enumerable.Repeat(value, milestones)];
        var oracle = new FunctionOracle(x => Sum(milestones, i => Square(x[i] - 3)), Area)
        {
            ObjectiveEverywhere = true,
        };

        AccpmResult result = await Accpm.MinimizeAsync(
            oracle,
            All(0.5),
            All(3),
            All(2.9),
            new() { Fallback = All(0.5), RelativeTolerance = 1e-4 }
        );

        Describe($"Area with {milestones} milestones", result);

        Assert.Equal(CutKind.Saturated, result.Queries[0].Kind);
        Assert.Equal(AccpmOutcome.GapClosed, result.Outcome);
        Assert.InRange(result.Value!.Value, milestones, milestones * (1 + 2e-4));
        Assert.Equal(oracle.Asked.Count, oracle.Asked.DistinctBy(point => string.Join(' ', point)).Count());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_first_cut_that_excludes_the_whole_box_is_repaired(bool withFallback)
    {
        // The tangent at the start puts the limit below zero.
        var oracle = new FunctionOracle(x => -x[0], x => Complex.Log(x[0]));

        AccpmResult result = await Accpm.MinimizeAsync(
            oracle,
            [0.5],
            [10],
            [9],
            new() { Fallback = withFallback ? [0.5] : null }
        );

        Describe("Hot start", result);

        Assert.Equal(AccpmOutcome.GapClosed, result.Outcome);
        Assert.Equal(-1, result.Value!.Value, 2e-6);
        Assert.NotEmpty(result.Repairs);
    }

    [Theory]
    [InlineData(true, false, AccpmOutcome.Infeasible)]
    [InlineData(false, true, AccpmOutcome.Infeasible)]
    [InlineData(false, false, AccpmOutcome.Stalled)]
    internal async Task Infeasibility_needs_convexity_or_the_fallback_point(
        bool convex,
        bool withFallback,
        AccpmOutcome expected
    )
    {
        var options = new AccpmOptions { Convex = convex, Fallback = withFallback ? [2.5, 2.5] : null };

        AccpmResult result = await Accpm.MinimizeAsync(
            new FunctionOracle(DistanceFromThrees, LinearLimit),
            [2.5, 2.5],
            [3, 3],
            [3, 3],
            options
        );

        Describe("Infeasible", result);

        Assert.Equal(expected, result.Outcome);
        Assert.Equal(convex, result.Certified);
        Assert.Null(result.Point);
    }

    [Fact]
    public async Task Points_outside_the_domain_give_cuts()
    {
        var oracle = new FunctionOracle(DistanceFromThrees, LinearLimit) { Domain = x => 2.5 - x[0] };

        AccpmResult result = await Accpm.MinimizeAsync(oracle, [0, 0], [3, 3], [1, 1], Convex);

        Assert.Equal(CutKind.Domain, result.Queries[0].Kind);
        Assert.True(result.Certified);
        Assert.Equal(0.5 * 0.5 + 1.5 * 1.5, result.Value!.Value, 3e-6);
    }

    [Theory]
    [InlineData(true, 1.99)]
    [InlineData(false, 1.99)]
    [InlineData(true, 0.5)]
    [InlineData(false, 0.5)]
    [InlineData(false, 2.9)]
    public async Task A_trust_box_holds_the_first_queries_but_not_the_answer(bool convex, double start)
    {
        var oracle = new FunctionOracle(DistanceFromThrees, LinearLimit);

        AccpmResult result = await Accpm.MinimizeAsync(
            oracle,
            [0, 0],
            [3, 3],
            [start, start],
            new() { Convex = convex, TrustRadius = 0.01 }
        );

        Describe($"Trust box at {start}", result);

        Assert.Equal(AccpmOutcome.GapClosed, result.Outcome);
        Assert.Equal(convex, result.Certified);
        Assert.Equal(2, result.Value!.Value, 2e-6);
        Assert.True(start > 2 || Math.Abs(oracle.Asked[1][0] - start) <= 0.03);
    }

    [Fact]
    public async Task An_inexact_objective_widens_the_gap_and_keeps_the_bound_valid()
    {
        var oracle = new FunctionOracle(DistanceFromThrees, LinearLimit) { Error = 1e-3 };

        AccpmResult result = await Accpm.MinimizeAsync(oracle, [0, 0], [3, 3], [1, 0], Convex);

        Assert.True(result.Certified, result.Reason);
        Assert.InRange(result.Bound!.Value, 2 - 4e-3, 2);
    }

    [Fact]
    public async Task The_relative_tolerance_ignores_an_offset_and_fixed_variables_stay()
    {
        var oracle = new FunctionOracle(x => 27_500 + DistanceFromThrees(x), LinearLimit);

        AccpmResult result = await Accpm.MinimizeAsync(
            oracle,
            [0, 1.5],
            [3, 1.5],
            [1, 1],
            Convex with
            {
                ReferenceValue = 27_500,
            }
        );

        Assert.Equal(27_502.5, result.Value!.Value, 3e-6);
        Assert.All(oracle.Asked, point => Assert.Equal(1.5, point[1]));
    }

    [Fact]
    public async Task A_feasible_start_without_slope_is_optimal_at_once()
    {
        AccpmResult result = await Accpm.MinimizeAsync(
            new FunctionOracle(DistanceFromThrees),
            [0, 0],
            [4, 4],
            [3, 3],
            new()
        );

        Assert.Equal(AccpmOutcome.GapClosed, result.Outcome);
        Assert.Single(result.Queries);
    }

    [Fact]
    public async Task A_spent_budget_returns_the_best_feasible_query_and_repeats_exactly()
    {
        FunctionOracle first = new(DistanceFromThrees, ConcaveLimit);
        FunctionOracle second = new(DistanceFromThrees, ConcaveLimit);
        List<AccpmQuery> reported = [];

        AccpmResult result = await Accpm.MinimizeAsync(
            first,
            [0.5, 0.5],
            [3, 3],
            [2.9, 2],
            new() { MaxQueries = 6 },
            reported.Add
        );
        await Accpm.MinimizeAsync(second, [0.5, 0.5], [3, 3], [2.9, 2], new() { MaxQueries = 6 });

        Assert.Equal(AccpmOutcome.BudgetSpent, result.Outcome);
        Assert.Equal([1, 2, 3, 4, 5, 6], reported.Select(query => query.Number));
        Assert.Equal(
            reported.Where(query => query.Kind == CutKind.Optimality).Min(query => query.Objective),
            result.Value
        );
        Assert.Equal(first.Asked, second.Asked);
    }

    [Fact]
    public async Task Cancellation_bad_boxes_and_bad_answers_throw()
    {
        var oracle = new FunctionOracle(x => double.NaN);

        await Assert.ThrowsAsync<OperationCanceledException>(() =>
            Accpm.MinimizeAsync(oracle, [0], [1], [0], Convex, null, new(canceled: true))
        );
        await Assert.ThrowsAsync<ArgumentException>(() =>
            Accpm.MinimizeAsync(oracle, [0], [double.PositiveInfinity], [0], Convex)
        );
        await Assert.ThrowsAsync<InvalidOperationException>(() => Accpm.MinimizeAsync(oracle, [0], [1], [0], Convex));
    }

    private void Describe(string name, AccpmResult result) =>
        output.WriteLine(
            $"{name}: {result.Outcome} after {result.Queries.Count} queries and {result.Repairs.Count} repairs, "
                + $"{result.Bound} to {result.Value}. {result.Reason}"
        );
}
