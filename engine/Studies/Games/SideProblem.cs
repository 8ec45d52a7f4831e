using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>
/// What one side optimizes: its own decisions within its own limits, while all others keep to a policy.
/// </summary>
internal sealed class SideProblem : INonlinearProgram
{
    private readonly GameRun _run;
    private readonly int[] _positions;
    private readonly Term[] _objective;
    private readonly Term[][] _limitSums;
    private readonly double[] _policy;
    private readonly Bounds _bounds;

    public SideProblem(Game game, GameRun run, int[] side, double[] policy)
    {
        _run = run;
        _positions = run.DecisionsOf(side);
        _objective = game.ObjectiveOf(side);
        Limits = Array.FindAll(game.Limits, IsOwn);
        _limitSums = Array.ConvertAll(Limits, limit => limit.Terms);
        _policy = policy;

        Decisions = Array.ConvertAll(_positions, position => run.Decisions[position]);
        Current = Array.ConvertAll(_positions, position => policy[position]);
        _bounds = DecisionBounds.Of(Decisions);

        bool IsOwn(Limit limit) => game.OwnerOf(limit.Quantity, run.Plan.Model) is { } owner && side.Contains(owner);
    }

    /// <summary>The side's own.</summary>
    public DecisionVariable[] Decisions { get; }

    /// <summary>Likewise.</summary>
    public Limit[] Limits { get; }

    /// <summary>The values of its decisions in the policy.</summary>
    public double[] Current { get; }

    public ReadOnlySpan<double> Lower => _bounds.Lower;

    public ReadOnlySpan<double> Upper => _bounds.Upper;

    public int ConstraintCount => Limits.Length;

    /// <summary>The policy of all, in which the side has other decisions.</summary>
    public double[] PolicyWith(ReadOnlySpan<double> own)
    {
        double[] policy = [.. _policy];
        for (int index = 0; index < own.Length; index++)
        {
            policy[_positions[index]] = own[index];
        }

        return policy;
    }

    /// <summary>The largest distance of a decision from the policy, as a share of its size.</summary>
    public double DistanceOf(double[] own) => _bounds.LargestMove(Current, Vectors.Difference(own, Current));

    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        _run.Evaluate(PolicyWith(x));
        for (int limit = 0; limit < Limits.Length; limit++)
        {
            constraints[limit] = _run.ValueOf(_limitSums[limit]) - Limits[limit].Sign * Limits[limit].Bound;
        }

        return _run.ValueOf(_objective);
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        List<Term> sum = [.. Scaled(_objective, objectiveWeight)];
        for (int limit = 0; limit < Limits.Length; limit++)
        {
            sum.AddRange(Scaled(_limitSums[limit], constraintWeights[limit]));
        }

        double[] slopes = _run.Gradient(sum);
        for (int index = 0; index < _positions.Length; index++)
        {
            gradient[index] = slopes[_positions[index]];
        }
    }

    private static IEnumerable<Term> Scaled(Term[] terms, double factor) =>
        terms.Select(term => term with { Weight = factor * term.Weight });
}
