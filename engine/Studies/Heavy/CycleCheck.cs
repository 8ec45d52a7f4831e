namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Ends a search that keeps returning from within the limits to one run that breaks them. That happens where a limited
/// quantity is flat on both sides of its bound.
/// </summary>
internal sealed class CycleCheck
{
    private const int MaxVisits = 2;

    /// <summary>The objective of each run that broke a limit after one that had met them all.</summary>
    private readonly List<double> _afterLeaving = [];

    private bool _wasWithinLimits;

    /// <param name="atNewRun">A proposal that is anchored at the run to which the search has just moved.</param>
    /// <param name="tolerance">Objectives that differ by no more are those of one run.</param>
    /// <exception cref="NoGuideException">The search has been there too often.</exception>
    public void Add(Proposal atNewRun, double tolerance)
    {
        bool hasLeft = _wasWithinLimits && !atNewRun.AnchorMeetsLimits;
        _wasWithinLimits = atNewRun.AnchorMeetsLimits;
        if (!hasLeft)
        {
            return;
        }

        double objective = atNewRun.RealObjective;
        _afterLeaving.Add(objective);
        if (_afterLeaving.Count(earlier => Math.Abs(earlier - objective) <= tolerance) > MaxVisits)
        {
            string limited = atNewRun.BrokenLimits.First().Quantity.Name;
            throw new NoGuideException(
                $"The runs alternate between the two sides of the limit on '{limited}'. "
                    + "Limit a quantity that changes smoothly with the policy."
            );
        }
    }
}
