namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Chooses the constraints to differentiate, since each costs a gradient. The working set of an iterate is the
/// constraints that have an entry in its <see cref="Iterate.Normals"/>.
/// </summary>
internal sealed class WorkingSet(CountingEvaluator evaluator, double feasibilityTolerance)
{
    /// <summary>About the most constraints that are added at once.</summary>
    private const int MaxAddedAtOnce = 12;

    /// <summary>
    /// Adds constraints that a trial point breaks, or that the current point does if the two are the same. Returns
    /// whether there were any. Neighbors on a path are much alike, so of many it takes the worst and an evenly spaced
    /// selection.
    /// </summary>
    public bool AddBroken(Iterate current, Iterate trial)
    {
        List<int> broken = [];
        int worst = -1;
        for (int j = 0; j < trial.Constraints.Length; j++)
        {
            double allowed = trial == current ? 0 : Math.Max(current.Constraints[j], 0) + feasibilityTolerance;
            if (current.Normals[j] is null && trial.Constraints[j] > allowed)
            {
                broken.Add(j);
                if (worst < 0 || trial.Constraints[j] > trial.Constraints[worst])
                {
                    worst = j;
                }
            }
        }

        int spacing = 1 + broken.Count / MaxAddedAtOnce;
        for (int k = 0; k < broken.Count; k++)
        {
            if (broken[k] == worst || k % spacing == 0)
            {
                Add(current, broken[k]);
            }
        }

        return broken.Count > 0;
    }

    /// <summary>After a step, keeps the constraints that another step like it could reach.</summary>
    public void CarryOver(Iterate previous, Iterate next)
    {
        for (int j = 0; j < next.Constraints.Length; j++)
        {
            if (previous.Normals[j] is null)
            {
                continue;
            }

            double change = Math.Abs(next.Constraints[j] - previous.Constraints[j]);
            if (next.Constraints[j] + change >= 0)
            {
                Add(next, j);
            }
        }
    }

    public void Add(Iterate iterate, int constraint) => evaluator.Normal(iterate, constraint);
}
