using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Model management (Alexandrov et al. 1998): optimizes on a surrogate, runs the real modules at the answer, anchors
/// the surrogate there, and repeats until a real run meets the limits and the surrogate promises nothing better.
/// </summary>
internal sealed class PolicySearch(HeavyOptimizer optimizer, Goal goal, Limit[] limits, ProgressMonitor monitor)
{
    // The promised gain at which a search ends unless the config states one, as shares of the stake.
    private const double SmoothTolerance = 1e-5;
    private const double NoisyTolerance = 2e-4;

    /// <summary>The tolerance once noise has been seen to break a limit or to undo a gain.</summary>
    public const double WidestTolerance = 5e-3;

    /// <summary>Far from the answer, slopes need only be right to this share of the move that they propose.</summary>
    private const double ErrorPerMove = 0.2;

    /// <summary>
    /// After the first step, rougher slopes than this would lead away from the answer as often as toward it.
    /// </summary>
    private const double RoughestErrorAfterStart = 0.05;

    // The part of the tolerance that is spent on margins inside the limits.
    private const double SmoothMarginShare = 0.1;
    private const double NoisyMarginShare = 0.5;

    private const int MaxRounds = 30;
    private const double ShortestStep = 1.0 / 32;
    private const int MaxUnsolvedSurrogates = 3;

    private readonly SurrogateProblem _problem = new(goal, limits, optimizer.Keys.MaxIterations, monitor);
    private double _stepLength = 1;
    private bool _hasMoved;
    private bool _wasMisled;
    private bool _hasSeenNoise;
    private bool _hasTriedOtherStarts;
    private int _unsolvedSurrogates;
    private int _failedSteps;

    private double FinalSlopeError =>
        Math.Sqrt((optimizer.Keys.Tolerance ?? SmoothTolerance) / SlopeKeeper.LossPerSquaredError);

    /// <summary>The last proposal. Its anchor is the answer, or shows that the limits cannot be met.</summary>
    /// <exception cref="NoGuideException">The search ended without either.</exception>
    public async Task<Proposal> RunAsync(Surrogate surrogate)
    {
        for (int round = 0; ; round++)
        {
            Proposal proposal = await ProposeAsync(surrogate);
            optimizer.Log.Add(proposal, optimizer.Slopes.ErrorOf(proposal), optimizer.Runs.Count);

            Surrogate? next = IsSettled(proposal) ? await ConfirmAsync(proposal) : await StepAsync(proposal);
            if (next is null)
            {
                SmoothnessCheck.ThrowIfTooRough(proposal, optimizer.Runs, _wasMisled);
                return proposal;
            }

            if (round == MaxRounds || _stepLength < ShortestStep)
            {
                throw NoGuide(proposal);
            }

            surrogate = next;
        }
    }

    private double ToleranceShare(Surrogate surrogate)
    {
        double noisyDefault = _hasSeenNoise ? WidestTolerance : NoisyTolerance;
        return optimizer.Keys.Tolerance ?? (surrogate.IsNoisy ? noisyDefault : SmoothTolerance);
    }

    private double Tolerance(Proposal proposal) => ToleranceShare(proposal.Surrogate) * proposal.Stake;

    private bool IsSettled(Proposal proposal)
    {
        bool isSolved = proposal.Solution.Status == SolverStatus.Optimal && proposal.AnchorMeetsLimits;
        return (isSolved || proposal.IsInfeasible) && proposal.PromisedGain <= Tolerance(proposal);
    }

    /// <summary>Solves on the surrogate, and measures slopes until they are good enough for what it proposes.</summary>
    private async Task<Proposal> ProposeAsync(Surrogate surrogate)
    {
        while (true)
        {
            double marginShare = surrogate.IsNoisy ? NoisyMarginShare : SmoothMarginShare;
            Proposal proposal = _problem.Solve(surrogate, affordableShare: marginShare * ToleranceShare(surrogate));
            if (await optimizer.Slopes.ImproveAsync(proposal, AllowedSlopeError(proposal)) is not { } improved)
            {
                return proposal;
            }

            surrogate = improved;
        }
    }

    /// <summary>Slopes that will not outlast the proposed move need only be good enough to propose it.</summary>
    private double AllowedSlopeError(Proposal proposal)
    {
        if (_wasMisled || IsSettled(proposal))
        {
            return FinalSlopeError;
        }

        double move = proposal.Move;
        bool willBeMeasuredAgain = SlopeKeeper.DriftPerStake * move > FinalSlopeError;
        double roughest = _hasMoved ? RoughestErrorAfterStart : double.PositiveInfinity;
        return willBeMeasuredAgain ? Math.Min(ErrorPerMove * move, roughest) : FinalSlopeError;
    }

    /// <summary>Null if a settled proposal stands, and else the surrogate with which to go on.</summary>
    private async Task<Surrogate?> ConfirmAsync(Proposal proposal)
    {
        Surrogate surrogate = proposal.Surrogate;
        if (!surrogate.IsConsistent)
        {
            return await optimizer.TryRunAsync(surrogate, surrogate.Anchor.Policy) ?? throw NoGuide(proposal);
        }

        if (!proposal.IsInfeasible || _hasTriedOtherStarts)
        {
            return null;
        }

        // A broken limit may only lack a slope here, as a warmed area does when it is the whole globe.
        _hasTriedOtherStarts = true;
        double[] strictPolicy = PolicyStarts.Strictest(surrogate.Heavy.Decisions(monitor));
        Surrogate? strict = await optimizer.TryRunAsync(surrogate, strictPolicy);
        double violation = strict is null ? double.NaN : (proposal with { Surrogate = strict }).RealViolation;
        return violation < proposal.RealViolation - Tolerance(proposal) ? strict : null;
    }

    /// <summary>
    /// Runs the real modules toward a proposal. After a run that fails or is worse, the anchor stays.
    /// </summary>
    private async Task<Surrogate> StepAsync(Proposal proposal)
    {
        if (proposal.Solution.Status == SolverStatus.NotConverged && ++_unsolvedSurrogates == MaxUnsolvedSurrogates)
        {
            string advice = StopAdvice.For(proposal.Solution);
            throw new NoGuideException(
                $"The solver found no optimum on the response model. {advice}",
                differencesMayHelp: false
            );
        }

        Surrogate surrogate = proposal.Surrogate;
        double finalError = surrogate.IsNoisy ? SlopeKeeper.NoisySlopeError : FinalSlopeError;
        bool hadFinalSlopes = optimizer.Slopes.ErrorOf(proposal) <= finalError;
        double[] aim = proposal.IsInfeasible && !hadFinalSlopes ? _problem.Approach(proposal) : proposal.Solution.Point;
        double[] policy = [.. surrogate.Anchor.Policy.Zip(aim, PartOfTheWay)];
        Surrogate? moved = await optimizer.TryRunAsync(surrogate, policy);
        if (moved is null)
        {
            // A limit may be all that keeps the modules within their range.
            _problem.Guard(limits);
            _failedSteps++;
            _stepLength /= 2;
            return surrogate;
        }

        bool isBetter = proposal.MeritOf(moved) <= proposal.MeritOf(surrogate) + Tolerance(proposal);
        if (!isBetter)
        {
            _wasMisled = true;
            return hadFinalSlopes ? LearnFromWorseRun(surrogate, moved.Anchor) : surrogate;
        }

        Limit[] broken = [.. (proposal with { Surrogate = moved }).BrokenLimits];
        _problem.Guard(broken);
        _hasSeenNoise |= surrogate.IsNoisy && hadFinalSlopes && broken.Length > 0;
        _hasMoved = true;
        _stepLength = Math.Min(2 * _stepLength, 1);
        return moved;
    }

    /// <summary>What accurate slopes have missed is noise, or in a smooth module curvature.</summary>
    private Surrogate LearnFromWorseRun(Surrogate surrogate, PolicyRun worse)
    {
        _stepLength /= 2;
        _hasSeenNoise |= surrogate.IsNoisy;
        return surrogate.IsNoisy ? surrogate : surrogate.BentThrough(worse);
    }

    private double PartOfTheWay(double from, double to) => _stepLength == 1 ? to : from + _stepLength * (to - from);

    private NoGuideException NoGuide(Proposal last)
    {
        if (_failedSteps > 0 || !last.Surrogate.IsConsistent && optimizer.Runs.LastFailure is not null)
        {
            return new NoGuideException(StopAdvice.EdgeOfDomain(optimizer.Runs.LastFailure));
        }

        SmoothnessCheck.ThrowIfTooRough(last, optimizer.Runs, _wasMisled);
        if (last.Surrogate.IsNoisy)
        {
            return new NoGuideException(
                "The real runs scatter about the response model by more than the tolerance. "
                    + "Limit a smoother quantity, or raise study.tolerance or study.step_responses."
            );
        }

        return new NoGuideException(
            """The real runs did not bear out the response model. Set study.slopes to "differences".""",
            differencesMayHelp: true
        );
    }
}
