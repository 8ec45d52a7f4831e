using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>A run from all decisions of a game to its payoffs and limits, which the problems of all sides share.</summary>
internal sealed class GameRun : IDisposable
{
    private readonly GradientRun _run;
    private readonly Dictionary<int, int> _targetOfSlot;
    private readonly double[] _targets;
    private readonly double[] _weights;
    private readonly double[] _gradient;
    private readonly ILookup<int, int> _decisionsOfPlayer;

    public GameRun(Game game, Model model, DecisionVariable[] decisions, ProgressMonitor monitor)
    {
        Decisions = decisions;
        int[] owners = game.OwnersOf(decisions, model);
        _decisionsOfPlayer = Enumerable.Range(0, owners.Length).ToLookup(decision => owners[decision]);

        var plan = new Plan(model, decisions.Select(decision => decision.Independent), game.Targets.Distinct());
        _run = GradientRun.Create(plan, monitor);
        _targetOfSlot = plan.Targets.Index().ToDictionary(target => target.Item, target => target.Index);
        _targets = new double[plan.Targets.Count];
        _weights = new double[plan.Targets.Count];
        _gradient = new double[decisions.Length];
    }

    public DecisionVariable[] Decisions { get; }

    public Plan Plan => _run.Plan;

    /// <summary>The positions of the decisions that some players set.</summary>
    public int[] DecisionsOf(int[] side) => [.. side.SelectMany(player => _decisionsOfPlayer[player]).Order()];

    /// <summary>Outside the model's domain, values are NaN.</summary>
    public void Evaluate(ReadOnlySpan<double> policy)
    {
        try
        {
            _run.Evaluate(policy, _targets);
        }
        catch (RunException error) when (NumericalFailure.IsCauseOf(error))
        {
            Array.Fill(_targets, double.NaN);
        }
    }

    /// <summary>In the run that was evaluated last.</summary>
    public double ValueAt(int slot) => _targets[_targetOfSlot[slot]];

    public double ValueOf(Term[] sum) => sum.Sum(term => term.Weight * ValueAt(term.Slot));

    /// <summary>Adds a weighted sum to the one that the next gradient is taken of.</summary>
    public void Seed(Term[] sum, double weight)
    {
        foreach (Term term in sum)
        {
            _weights[_targetOfSlot[term.Slot]] += weight * term.Weight;
        }
    }

    /// <summary>The slope of the seeded sums by every decision, valid until the next call. It clears the seeds.</summary>
    public ReadOnlySpan<double> Gradient()
    {
        _run.Gradient(_weights, _gradient);
        Array.Clear(_weights);
        return _gradient;
    }

    public void Dispose() => _run.Dispose();
}
