using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Heavy;

/// <summary>When a search may end, and how accurate its slopes have to be on the way.</summary>
/// <param name="stated">The config's tolerance, as a share of the stake; null for the defaults.</param>
internal sealed class SearchTolerances(double? stated)
{
    /// <summary>The tolerance once noise has been seen to break a limit or to undo a gain.</summary>
    public const double Widest = 5e-3;

    // The promised gain at which a search ends otherwise, as shares of the stake.
    private const double ForSmooth = 1e-5;
    private const double ForNoisy = 2e-4;

    // The part of the tolerance that is spent on margins inside the limits.
    private const double SmoothMarginShare = 0.1;
    private const double NoisyMarginShare = 0.5;

    /// <summary>Far from the answer, slopes need only be right to this share of the move that they propose.</summary>
    private const double ErrorPerMove = 0.2;

    /// <summary>
    /// After the first step, rougher slopes than this would lead away from the answer as often as toward it.
    /// </summary>
    private const double RoughestErrorAfterStart = 0.05;

    public bool HasMoved { get; set; }

    /// <summary>Whether a real run has been worse than the response model promised.</summary>
    public bool WasMisled { get; set; }

    public bool HasSeenNoise { get; set; }

    private double SmoothSlopeError => Math.Sqrt((stated ?? ForSmooth) / SlopeKeeper.LossPerSquaredError);

    /// <summary>The promised gain that counts as none, in the unit of a proposal's stake.</summary>
    public double OfGain(Proposal proposal) => ShareOfStake(proposal.Surrogate) * proposal.Stake;

    /// <summary>What margins inside the limits may cost, as a share of the stake.</summary>
    public double OfMargins(Surrogate surrogate) =>
        (surrogate.IsNoisy ? NoisyMarginShare : SmoothMarginShare) * ShareOfStake(surrogate);

    /// <summary>The relative error of slopes that are good enough for the answer.</summary>
    public double OfFinalSlopes(Surrogate surrogate) =>
        surrogate.IsNoisy ? SlopeKeeper.NoisySlopeError : SmoothSlopeError;

    /// <summary>Slopes that will not outlast the proposed move need only be good enough to propose it.</summary>
    public double OfSlopesFor(Proposal proposal)
    {
        if (WasMisled || IsSettled(proposal))
        {
            return SmoothSlopeError;
        }

        double move = proposal.Move;
        bool willBeMeasuredAgain = SlopeKeeper.DriftPerStake * move > SmoothSlopeError;
        double roughest = HasMoved ? RoughestErrorAfterStart : double.PositiveInfinity;
        return willBeMeasuredAgain ? Math.Min(ErrorPerMove * move, roughest) : SmoothSlopeError;
    }

    /// <summary>Whether a proposal promises nothing beyond an anchor that meets the limits, or comes nearest.</summary>
    public bool IsSettled(Proposal proposal)
    {
        bool isSolved = proposal.Solution.Status == SolverStatus.Optimal && proposal.AnchorMeetsLimits;
        return (isSolved || proposal.IsInfeasible) && proposal.PromisedGain <= OfGain(proposal);
    }

    private double ShareOfStake(Surrogate surrogate)
    {
        double forNoisy = HasSeenNoise ? Widest : ForNoisy;
        return stated ?? (surrogate.IsNoisy ? forNoisy : ForSmooth);
    }
}
