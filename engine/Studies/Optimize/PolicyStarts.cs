namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// The policies from which a search may start. Each takes the modules' guesses, and moves those that lie on their lower
/// bound up by a <i>margin</i>, a share of their range.
/// </summary>
internal static class PolicyStarts
{
    private const double StrictestMargin = 0.95;

    /// <summary>Nearer to a usual optimum than the first of <see cref="Margins"/>.</summary>
    private const double MiddleMargin = 0.6;

    /// <remarks>
    /// A model may give numbers only in a narrow band, as when too little abatement ruins the economy and too much
    /// empties the atmosphere. So the list holds every tenth of the range, and in the upper half every twentieth. The
    /// first three lie far apart, to hit a wide band in few runs, and the others fill the gaps. The guess itself comes
    /// last, since a cost such as μ^2.6 has no curvature at 0 for the solver to scale by.
    /// </remarks>
    // csharpier-ignore
    private static readonly double[] Margins =
    [
        0.2, MiddleMargin, StrictestMargin,
        0.8, 0.4, 0.7, 0.9, 0.5, 0.3, 0.75, 0.85, 0.65, 0.55, 0.1,
        0,
    ];

    /// <summary>To be tried in turn until the model gives numbers.</summary>
    public static IEnumerable<double[]> All(IReadOnlyList<DecisionVariable> decisions) =>
        Margins.Select(margin => WithMargin(decisions, margin));

    /// <summary>The same, in the order for a search that has to make do with few runs.</summary>
    public static IEnumerable<double[]> ForFewRuns(IReadOnlyList<DecisionVariable> decisions) =>
        Margins.Prepend(MiddleMargin).Distinct().Select(margin => WithMargin(decisions, margin));

    /// <summary>The one that is farthest from doing nothing.</summary>
    public static double[] Strictest(IReadOnlyList<DecisionVariable> decisions) =>
        WithMargin(decisions, StrictestMargin);

    private static double[] WithMargin(IReadOnlyList<DecisionVariable> decisions, double margin) =>
        [.. decisions.Select(decision => StartOf(decision, margin))];

    private static double StartOf(DecisionVariable decision, double margin)
    {
        bool isBounded = !double.IsInfinity(decision.Upper - decision.Lower);
        bool lacksInnerGuess = decision.Guess == decision.Lower || double.IsNaN(decision.Guess);
        return isBounded && lacksInnerGuess ? double.Lerp(decision.Lower, decision.Upper, margin) : decision.Guess;
    }
}
