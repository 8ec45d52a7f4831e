using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>
/// For each decision, the slope of the objective of the side that sets it: one run, and a gradient for each side.
/// </summary>
/// <param name="sides">Those who decide together.</param>
internal sealed class PlayersSlopes(Game game, GameRun run, int[][] sides) : INonlinearProgram
{
    private readonly Bounds _bounds = DecisionBounds.Of(run.Decisions);
    private readonly Term[][] _objectives = Array.ConvertAll(sides, game.ObjectiveOf);
    private readonly int[][] _decisions = Array.ConvertAll(sides, run.DecisionsOf);

    public ReadOnlySpan<double> Lower => _bounds.Lower;

    public ReadOnlySpan<double> Upper => _bounds.Upper;

    public int ConstraintCount => 0;

    /// <summary>The sum of all objectives, which is not finite outside the domain.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        run.Evaluate(x);
        return _objectives.Sum(run.ValueOf);
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        ReadOnlySpan<double[]> slopes = run.Gradients(_objectives);
        for (int side = 0; side < slopes.Length; side++)
        {
            foreach (int decision in _decisions[side])
            {
                gradient[decision] = objectiveWeight * slopes[side][decision];
            }
        }
    }
}
