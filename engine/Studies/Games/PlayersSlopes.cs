using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Games;

/// <summary>
/// For each decision, the slope of the objective of the side that sets it: one run, and a reverse pass for each side.
/// </summary>
internal sealed class PlayersSlopes : INonlinearProgram, IDisposable
{
    private readonly Game _game;
    private readonly GradientRun _run;
    private readonly double[] _lower;
    private readonly double[] _upper;
    private readonly int[][] _decisionsOfPlayer;

    /// <summary>The payoffs, and then what the limits read.</summary>
    private readonly double[] _targets;

    private readonly double[] _weights;
    private readonly double[] _gradientOfSide;

    /// <param name="owners">The player that sets each decision.</param>
    public PlayersSlopes(Game game, Model model, DecisionVariable[] decisions, int[] owners, ProgressMonitor monitor)
    {
        _game = game;
        _lower = [.. decisions.Select(decision => decision.Lower)];
        _upper = [.. decisions.Select(decision => decision.Upper)];
        ILookup<int, int> byOwner = Enumerable.Range(0, owners.Length).ToLookup(decision => owners[decision]);
        _decisionsOfPlayer = [.. Enumerable.Range(0, game.PlayerCount).Select(player => byOwner[player].ToArray())];

        var plan = new Plan(model, decisions.Select(decision => decision.Independent), game.Targets);
        _run = GradientRun.Create(plan, monitor);
        _targets = new double[plan.Targets.Count];
        _weights = new double[plan.Targets.Count];
        _gradientOfSide = new double[decisions.Length];
    }

    /// <summary>Those who decide together.</summary>
    public int[][] Sides { get; set; } = [];

    public ReadOnlySpan<double> Lower => _lower;

    public ReadOnlySpan<double> Upper => _upper;

    public int ConstraintCount => 0;

    /// <summary>The sum of the payoffs, which is not finite outside the domain.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        try
        {
            _run.Evaluate(x, _targets);
        }
        catch (RunException error) when (NumericalFailure.IsCauseOf(error))
        {
            Array.Fill(_targets, double.NaN);
        }

        return _targets.Take(_game.PlayerCount).Sum();
    }

    public void Gradient(double objectiveWeight, ReadOnlySpan<double> constraintWeights, Span<double> gradient)
    {
        foreach (int[] side in Sides)
        {
            Array.Clear(_weights);
            foreach (int player in side)
            {
                _weights[player] = _game.Sign * objectiveWeight;
            }

            _run.Gradient(_weights, _gradientOfSide);
            foreach (int player in side)
            {
                foreach (int decision in _decisionsOfPlayer[player])
                {
                    gradient[decision] = _gradientOfSide[decision];
                }
            }
        }
    }

    public double[] PayoffsAt(double[] policy)
    {
        Evaluate(policy, constraints: []);
        return _targets[.._game.PlayerCount];
    }

    /// <summary>By how much a policy breaks each of the game's limits.</summary>
    public double[] ExcessAt(double[] policy)
    {
        if (_game.Limits.Length == 0)
        {
            return [];
        }

        Evaluate(policy, constraints: []);
        var values = _run.Plan.Targets.Zip(_targets).DistinctBy(target => target.First).ToDictionary();
        return Array.ConvertAll(_game.Limits, limit => limit.Excess(slot => values[slot]));
    }

    public void Dispose() => _run.Dispose();
}
