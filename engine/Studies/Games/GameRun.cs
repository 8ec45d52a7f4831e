using System.Runtime.InteropServices;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>
/// A run from all decisions of a game to its payoffs and limits, which the problems of all sides share.
/// </summary>
internal sealed class GameRun : IDisposable
{
    private readonly GradientRun _run;
    private readonly Dictionary<int, int> _targetOfSlot;
    private readonly double[] _targets;
    private readonly List<double[]> _gradients = [];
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

    /// <summary>The slope of a sum by every decision, in an array that the next call uses again.</summary>
    public double[] Gradient(IEnumerable<Term> sum) => Gradients([sum])[0];

    /// <summary>The same for each of several sums.</summary>
    public ReadOnlySpan<double[]> Gradients(IReadOnlyList<IEnumerable<Term>> sums)
    {
        while (_gradients.Count < sums.Count)
        {
            _gradients.Add(new double[Decisions.Length]);
        }

        ReadOnlySpan<double[]> gradients = CollectionsMarshal.AsSpan(_gradients)[..sums.Count];
        _run.Gradients([.. sums.Select(WeightsOf)], gradients);
        return gradients;
    }

    public void Dispose() => _run.Dispose();

    private double[] WeightsOf(IEnumerable<Term> sum)
    {
        double[] weights = new double[_targets.Length];
        foreach (Term term in sum)
        {
            weights[_targetOfSlot[term.Slot]] += term.Weight;
        }

        return weights;
    }
}
