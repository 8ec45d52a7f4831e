using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>The best policy on a surrogate, set against the real run through which that surrogate passes.</summary>
/// <param name="Found">What the solver found on the surrogate.</param>
/// <param name="Prices">For each group, at that policy.</param>
/// <param name="Stake">
/// The size of the question, in the unit of the Lagrangian: what the policy spends on account of the limits and of its
/// effect on the heavy modules. Tolerances are shares of it, since welfare has an arbitrary offset.
/// </param>
/// <param name="MarginCost">The part of the objective that is due to margins inside the limits.</param>
internal sealed record Proposal(
    Surrogate Surrogate,
    Goal Goal,
    Optimum Found,
    GroupPrices[] Prices,
    double Stake,
    double MarginCost
)
{
    /// <summary>
    /// By how much a real run may exceed a limit, in its unit. The solver meets limits to a tenth of this.
    /// </summary>
    private const double FeasibilityTolerance = 1e-6;

    public Solution Solution => Found.Solution;

    public bool IsInfeasible => Solution.Status == SolverStatus.Infeasible;

    /// <summary>The objective of the anchor.</summary>
    public double RealObjective => Goal.Sign * Surrogate.AnchorValues[Goal.Term.Slot];

    /// <summary>By how much the anchor breaks each limit.</summary>
    public double[] RealExcess => [.. Found.Limits.Select(limit => limit.Excess(slot => Surrogate.AnchorValues[slot]))];

    /// <summary>By how much the anchor breaks the limit that it breaks most; zero if it meets all.</summary>
    public double RealViolation => RealExcess.Append(0).Max();

    public bool AnchorMeetsLimits => RealViolation <= FeasibilityTolerance;

    /// <summary>
    /// What the surrogate says can be gained over the anchor: in the objective, or where no policy meets the limits, in
    /// their violation.
    /// </summary>
    public double PromisedGain =>
        IsInfeasible ? RealViolation - Solution.Constraints.Max() : RealObjective - (Solution.Objective - MarginCost);

    /// <summary>
    /// What the change of the heavy modules' inputs from the anchor is worth, as a share of the stake.
    /// </summary>
    public double Move
    {
        get
        {
            double[] values = Surrogate.ValuesUnder(Solution.Point);
            var worths = Prices.Select(
                (prices, group) => prices.WorthOfInputs(Surrogate.InputChangesIn(values, group))
            );
            return worths.Max() / Stake;
        }
    }

    public IEnumerable<Limit> BrokenLimits =>
        LimitExcess
            .Pair(Found.Limits, RealExcess)
            .Where(pair => pair.Excess > FeasibilityTolerance)
            .Select(pair => pair.Limit);

    /// <summary>The real run as the answer, with the multipliers of the surrogate's optimum beside it.</summary>
    public Optimum AtAnchor =>
        Found with
        {
            Solution = Solution with
            {
                Point = Surrogate.Anchor.Policy,
                Objective = RealObjective,
                Constraints = RealExcess,
            },
        };

    /// <summary>The <see cref="RealViolation"/> at the anchor of another surrogate.</summary>
    public double ViolationOf(Surrogate anchored) => (this with { Surrogate = anchored }).RealViolation;

    /// <summary>
    /// The Lagrangian at the anchor of a surrogate. The proposed policy minimizes it, so it tells a good step from a
    /// bad one even where either breaks a limit a little.
    /// </summary>
    public double MeritOf(Surrogate anchored) =>
        Found.Lagrangian(Goal).Sum(term => term.Weight * anchored.AnchorValues[term.Slot]);
}
