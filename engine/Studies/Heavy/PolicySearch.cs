using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Model management (Alexandrov et al. 1998): optimizes on a surrogate, runs the real modules at the answer, anchors
/// the surrogate there, and repeats until a real run meets the limits and the surrogate promises nothing better.
/// </summary>
internal sealed class PolicySearch(HeavyOptimizer optimizer, Goal goal, Limit[] limits, ProgressMonitor monitor)
{
    private const int MaxRounds = 30;
    private const double ShortestStep = 1.0 / 32;
    private const int MaxUnsolvedSurrogates = 3;

    /// <summary>How often real runs may cast doubt on a measurement that had seemed good enough.</summary>
    private const int MaxDoubts = 5;

    /// <summary>
    /// Limits that cannot be met are approached gently while more than this share of the stake is to gain.
    /// </summary>
    private const double FarFromLimits = 0.1;

    private readonly SurrogateProblem _problem = new(goal, limits, optimizer.Keys.MaxIterations, monitor);
    private readonly SearchTolerances _tolerances = new(optimizer.Keys.Tolerance);
    private readonly CycleCheck _cycles = new();

    /// <summary>The share of the way to a proposal that the next real run takes.</summary>
    private double _stepLength = 1;

    /// <summary>Whether the curvature is one that was fitted to a worse run, and not one that was measured.</summary>
    private bool _isBent;

    private bool _hasTriedOtherStarts;
    private bool _hasFailed;
    private int _unsolvedSurrogates;
    private int _doubts;

    /// <summary>The last proposal. Its anchor is the answer, or shows that the limits cannot be met.</summary>
    /// <exception cref="NoGuideException">The search ended without either.</exception>
    public async Task<Proposal> RunAsync(Surrogate surrogate)
    {
        for (int round = 0; ; round++)
        {
            Proposal proposal = await ProposeAsync(surrogate);
            optimizer.Log.Add(proposal, optimizer.Slopes.ErrorOf(proposal), optimizer.Runs.Count);

            Surrogate? next = _tolerances.IsSettled(proposal)
                ? await ConfirmAsync(proposal)
                : await StepAsync(proposal);
            if (next is null)
            {
                SmoothnessCheck.ThrowIfTooRough(proposal, optimizer.Runs, _tolerances.WasMisled);
                return proposal;
            }

            if (round == MaxRounds || _stepLength < ShortestStep)
            {
                throw NoGuide(proposal);
            }

            surrogate = next;
        }
    }

    /// <summary>Solves on the surrogate, and measures slopes until they are good enough for what it proposes.</summary>
    private async Task<Proposal> ProposeAsync(Surrogate surrogate)
    {
        while (true)
        {
            Proposal proposal = _problem.Solve(surrogate, _tolerances.OfMargins(surrogate));
            if (await optimizer.Slopes.ImproveAsync(proposal, _tolerances.OfSlopesFor(proposal)) is not { } improved)
            {
                return proposal;
            }

            surrogate = improved;
        }
    }

    /// <summary>Null if a settled proposal stands, and else the surrogate with which to go on.</summary>
    private async Task<Surrogate?> ConfirmAsync(Proposal proposal)
    {
        Surrogate surrogate = proposal.Surrogate;
        if (!surrogate.IsConsistent)
        {
            return await TryRunAsync(surrogate, surrogate.Anchor.Policy) ?? throw NoGuide(proposal);
        }

        // Enough curvature can make any point look like the best.
        if (_isBent)
        {
            return await MeasureAgainAsync(proposal);
        }

        if (!proposal.IsInfeasible || _hasTriedOtherStarts)
        {
            return null;
        }

        // A broken limit may only lack a slope here, as a warmed area does when it is the whole globe.
        _hasTriedOtherStarts = true;
        double[] strictPolicy = PolicyStarts.Strictest(surrogate.Heavy.Decisions(monitor));
        Surrogate? strict = await optimizer.TryRunAsync(surrogate, strictPolicy);
        bool isNearer =
            strict is not null && proposal.ViolationOf(strict) < proposal.RealViolation - _tolerances.OfGain(proposal);
        return isNearer ? strict : null;
    }

    /// <summary>
    /// Runs the real modules toward a proposal. After a run that fails or is worse, the anchor stays.
    /// </summary>
    private async Task<Surrogate> StepAsync(Proposal proposal)
    {
        ThrowIfOftenUnsolved(proposal);
        Surrogate surrogate = proposal.Surrogate;
        bool hadFinalSlopes = optimizer.Slopes.ErrorOf(proposal) <= _tolerances.OfFinalSlopes(surrogate);
        bool isFar = !hadFinalSlopes || proposal.PromisedGain > FarFromLimits * proposal.Stake;
        double[] aim = proposal.IsInfeasible && isFar ? _problem.Approach(proposal) : proposal.Solution.Point;

        Surrogate? moved = await TryRunAsync(surrogate, [.. surrogate.Anchor.Policy.Zip(aim, PartOfTheWay)]);
        if (moved is null)
        {
            // A limit may be all that keeps the modules within their range.
            _problem.Guard(limits);
            _stepLength /= 2;
            return surrogate;
        }

        if (!IsBetter(moved, proposal))
        {
            _tolerances.WasMisled = true;
            return hadFinalSlopes ? await LearnFromWorseRunAsync(proposal, moved.Anchor) : surrogate;
        }

        Proposal atNewRun = proposal with { Surrogate = moved };
        _cycles.Add(atNewRun, _tolerances.OfGain(proposal));

        Limit[] broken = [.. atNewRun.BrokenLimits];
        _problem.Guard(broken);
        _tolerances.HasSeenNoise |= surrogate.IsNoisy && hadFinalSlopes && broken.Length > 0;
        _tolerances.HasMoved = true;
        _stepLength = Math.Min(2 * _stepLength, 1);
        return moved;
    }

    private bool IsBetter(Surrogate moved, Proposal proposal)
    {
        // Where a limit is dear, a small error in its multiplier can hide that a run has come much nearer to it.
        bool halvesViolation = !proposal.AnchorMeetsLimits && proposal.ViolationOf(moved) <= proposal.RealViolation / 2;
        return halvesViolation
            || proposal.MeritOf(moved) <= proposal.MeritOf(proposal.Surrogate) + _tolerances.OfGain(proposal);
    }

    /// <summary>
    /// What slopes that seemed accurate have missed is noise, a drift since they were measured, or curvature.
    /// </summary>
    private async Task<Surrogate> LearnFromWorseRunAsync(Proposal proposal, PolicyRun worse)
    {
        Surrogate surrogate = proposal.Surrogate;
        if (surrogate.IsNoisy)
        {
            // The wider tolerance brings wider margins, which deserve a whole step.
            _stepLength /= _tolerances.HasSeenNoise ? 2 : 1;
            _tolerances.HasSeenNoise = true;
            return surrogate;
        }

        if (!surrogate.IsMeasuredAtAnchor)
        {
            return await MeasureAgainAsync(proposal);
        }

        _stepLength /= 2;
        _isBent = true;
        return surrogate.BentThrough(worse);
    }

    private async Task<Surrogate> MeasureAgainAsync(Proposal proposal)
    {
        if (++_doubts > MaxDoubts)
        {
            throw NoGuide(proposal);
        }

        _isBent = false;
        return proposal.Surrogate.WithGroups(await optimizer.Slopes.SurveyAsync(proposal.Surrogate.Anchor));
    }

    private async Task<Surrogate?> TryRunAsync(Surrogate surrogate, double[] policy)
    {
        Surrogate? moved = await optimizer.TryRunAsync(surrogate, policy);
        _hasFailed |= moved is null;
        return moved;
    }

    private double PartOfTheWay(double from, double to) => _stepLength == 1 ? to : from + _stepLength * (to - from);

    /// <summary>Where the solver stopped on a rough surrogate is often still a good policy to try.</summary>
    private void ThrowIfOftenUnsolved(Proposal proposal)
    {
        if (proposal.Solution.Status != SolverStatus.NotConverged || ++_unsolvedSurrogates < MaxUnsolvedSurrogates)
        {
            return;
        }

        bool isHeldBack =
            optimizer.Keys.MaxIterations is not null && proposal.Solution.Stop == SolverStop.IterationLimit;
        throw isHeldBack
            ? new NoGuideException(
                $"The solver found no optimum on the response model. {StopAdvice.For(proposal.Solution)}"
            )
            : NoGuide(proposal);
    }

    private NoGuideException NoGuide(Proposal last)
    {
        if (_hasFailed)
        {
            return new NoGuideException(StopAdvice.EdgeOfDomain(optimizer.Runs.LastFailure));
        }

        SmoothnessCheck.ThrowIfTooRough(last, optimizer.Runs, _tolerances.WasMisled);
        if (last.Surrogate.IsNoisy)
        {
            return new NoGuideException(
                "The real runs scatter about the response model by more than the tolerance. "
                    + "Give the outputs more digits, limit a smoother quantity, or raise study.tolerance."
            );
        }

        return new NoGuideException(
            "The real runs did not bear out the response model. Look for a threshold or a kink in a heavy module, and "
                + """limit a path in place of its peak; or set study.slopes to "differences".""",
            differencesMayHelp: true
        );
    }
}
