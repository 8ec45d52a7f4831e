using System.Numerics;
using CouplingEngine.Numerics.CuttingPlanes;
using Xunit.Abstractions;
using static CouplingEngine.Numerics.Tests.Formulas;

namespace CouplingEngine.Numerics.Tests.CuttingPlanes;

public sealed class AccpmTests(ITestOutputHelper output)
{
    private static readonly AccpmOptions Convex = new() { Convex = true };
    private static readonly Formula DistanceFromThrees = x => Square(x[0] - 3) + Square(x[1] - 3);
    private static readonly Formula ConcaveLimit = x => Complex.Log(x[0]) + Complex.Log(x[1]) - Math.Log(4);

    public static TheoryData<string> Problems => [.. NonsmoothProblem.Catalog.Keys];

    [Theory]
    [MemberData(nameof(Problems))]
    public async Task Convex_problems_are_certified_within_their_allowance(string name)
    {
        NonsmoothProblem problem = NonsmoothProblem.Catalog[name];

        AccpmResult result = await Accpm.MinimizeAsync(new FunctionOracle(problem.Objective, problem.Limits), problem.Lower, problem.Upper, problem.Start, Convex);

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

        AccpmResult result = await Accpm.MinimizeAsync(oracle, [0.5, 0.5], [3, 3], [x, y], new() { Convex = declaredConvex });

        Describe("Concave trap", result);
        Assert.Equal(AccpmOutcome.GapClosed, result.Outcome);
        Assert.False(result.Certified);
        Assert.Contains("a limit is not convex", result.Reason);
        Assert.InRange(result.Value!.Value, 2, 2 + 2e-6);
        Assert.InRange(result.Bound!.Value, 2 - 1e-5, 2);
    }

    private void Describe(string name, AccpmResult result) => output.WriteLine(
        $"{name}: {result.Outcome} after {result.Queries.Count} queries and {result.Repairs.Count} repairs, {result.Bound} to {result.Value}. {result.Reason}");
}
