namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// The gap between the best value and the lower bound that the cuts give within the box being searched. The bound
/// comes from a weighted sum of cuts, and each <c>TryClose</c> method updates it with weights of another origin. They
/// return whether the search of the box can end.
/// </summary>
internal sealed class OptimalityGap(QueryHistory history, CutSet cutSet, AccpmOptions options)
{
    /// <summary>Within this many tolerances of closing the gap, a linear program is likely to save a query.</summary>
    private const double NearlyClosedTolerances = 4;

    /// <summary>The linear programs are solved this many times more precisely than the tolerance.</summary>
    private const double LinearProgramRefinement = 100;

    /// <summary>The bound from the cuts as they stand.</summary>
    private double _bound = double.NegativeInfinity;

    /// <summary>The bound that is left once each cut is lowered by its error at the best point.</summary>
    public double CautiousBound { get; private set; } = double.NegativeInfinity;

    public bool HasBound => double.IsFinite(CautiousBound);

    /// <summary>The gap that counts as closed. It needs a feasible point.</summary>
    public double Tolerance
    {
        get
        {
            double relative = options.RelativeTolerance * Math.Abs(Best.Value - options.ReferenceValue);
            double requested = Math.Max(options.AbsoluteTolerance, relative);

            // Both the best value and the cuts carry the oracle's error.
            double attainable = 2 * Best.Answer.ObjectiveError;
            return Math.Max(requested, attainable);
        }
    }

    /// <summary>Whether the gap is closed even after allowing for the errors that the audit found.</summary>
    public bool IsClosed => Best.Value - CautiousBound <= Tolerance;

    private QueriedPoint Best => history.Best!;

    private bool AreCutsTrusted => history.NonconvexFunctions.Count == 0 && cutSet.Repairs.Count == 0;

    private double LinearProgramTolerance => Tolerance / LinearProgramRefinement;

    /// <summary>Sets a bound that has no error.</summary>
    public void SetBound(double bound)
    {
        _bound = bound;
        CautiousBound = bound;
    }

    /// <summary>
    /// Uses the duals of the center, which cost nothing. The linear program does better, and is solved when that might
    /// save a query or when no query is left.
    /// </summary>
    public bool TryCloseAtCenter(LocalizationSet localization, double[] center)
    {
        if (TryCloseWith(localization, localization.CenterWeights(cutSet.Cuts)))
        {
            return true;
        }

        // A query that adds no cut shows that the cuts describe the function there already.
        bool isNearlyClosed = Best.Value - _bound <= NearlyClosedTolerances * Tolerance;
        bool isWorthSolving = isNearlyClosed || cutSet.LastQueryAddedNoCut || !history.HasQueriesLeft;
        return isWorthSolving && TryCloseByLinearProgram(localization, center);
    }

    /// <summary>Uses the duals of the linear program over all cuts: an interior point's, then a vertex's.</summary>
    public bool TryCloseByLinearProgram(LocalizationSet localization, double[] interior)
    {
        double[] weights = localization.InteriorPointWeights(cutSet.Cuts, interior, LinearProgramTolerance);
        return TryCloseWith(localization, weights) || TryCloseAtVertex(localization);
    }

    /// <summary>
    /// Uses the duals of a vertex, but only while all cuts can be trusted: a vertex would rest on the very cut that is
    /// most wrong.
    /// </summary>
    public bool TryCloseAtVertex(LocalizationSet localization)
    {
        if (history.Best is null || !AreCutsTrusted)
        {
            return false;
        }

        return TryCloseWith(localization, localization.VertexWeights(cutSet.Cuts, LinearProgramTolerance));
    }

    private bool TryCloseWith(LocalizationSet localization, double[] weights)
    {
        double bound = localization.LowerBound(cutSet.Cuts, weights, shiftOf: cut => cut.Shift);
        if (AreCutsTrusted)
        {
            SetBound(Math.Max(_bound, bound));
            return IsClosed;
        }

        _bound = bound;
        CautiousBound = localization.LowerBound(cutSet.Cuts, weights, CautiousShift);

        // Closing the gap much further than the cuts are right would waste queries; a smaller box will do better.
        double errorOfCuts = _bound - CautiousBound;
        return IsClosed || Best.Value - _bound <= errorOfCuts / 2;
    }

    private double CautiousShift(Cut cut) => Math.Max(cut.Shift, cut.OvershootAt(Best, options));
}
