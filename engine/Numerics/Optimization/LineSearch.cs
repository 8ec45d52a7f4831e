namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Decides how much of a step to take, by backtracking on an exact penalty function (Han 1977; Powell 1978). Once the
/// changes of that <see cref="MeritFunction"/> are lost in rounding, the slope of the Lagrangian decides instead (Hager
/// and Zhang 2005), since it still resolves the heavily discounted variables.
/// </summary>
internal sealed class LineSearch(CountingEvaluator evaluator, int constraintCount)
{
    /// <summary>The most points that are judged along one step.</summary>
    private const int MaxTrials = 25;

    /// <summary>Armijo's condition: the share of the promised decrease that a step has to achieve.</summary>
    private const double SufficientDecrease = 1e-4;

    /// <summary>
    /// The noise in the merit function, as a share of its magnitude. Smaller changes are not trusted.
    /// </summary>
    private const double RelativeNoise = 1e-12;

    /// <summary>
    /// A decrease of this many times the noise is always enough. Near a singularity, the slope promises more than any
    /// step can give.
    /// </summary>
    private const double ClearDecrease = 1e6;

    /// <summary>
    /// A step has not gone too far past the minimum while the Lagrangian rises at no more than this share of its slope
    /// at the start.
    /// </summary>
    private const double MaxSlopeShare = 0.9;

    /// <summary>A slope below this share of the noise counts as none.</summary>
    private const double NegligibleSlope = 1e-16;

    // After a rejected trial, the step is shortened to between these shares of its length.
    private const double MinShrinkFactor = 0.1;
    private const double MaxShrinkFactor = 0.5;

    private readonly MeritFunction _merit = new(evaluator, constraintCount);

    /// <summary>Returns the next iterate, or null if no share of the step is an improvement.</summary>
    /// <param name="endOfStep">The end of the full step.</param>
    /// <param name="correctStep">
    /// Gives a step that allows for the curvature of the constraints that a trial point showed, or null.
    /// </param>
    public Iterate? Search(
        Iterate start,
        QuadraticStep proposal,
        Iterate endOfStep,
        Func<Iterate, double[]?> correctStep
    )
    {
        _merit.UpdatePenalties(proposal.Multipliers);
        Baseline baseline = MeasureBaseline(start, proposal);

        Iterate trial = endOfStep;
        double share = 1;
        double[]? correctedStep = null;
        for (int attempt = 0; attempt < MaxTrials; attempt++)
        {
            Verdict verdict = Judge(trial, share, proposal, baseline);
            if (verdict.IsAccepted)
            {
                return trial;
            }

            // A full step that broke constraints gets a second chance, corrected, before it is shortened.
            bool isFullStep = attempt == 0;
            if (isFullStep && trial.IsFinite && trial.Violation > 0)
            {
                correctedStep = correctStep(trial);
            }

            bool retriesAtFullLength = isFullStep && correctedStep is not null;
            if (!retriesAtFullLength)
            {
                share *= Safeguard(verdict.ShrinkFactor);
            }

            trial = evaluator.Evaluate(TrialPoint(start.Point, share, proposal.Step, correctedStep));
        }

        return null;
    }

    /// <summary>Keeps an interpolated factor within its range. One that is NaN gives the strongest shrinkage.</summary>
    private static double Safeguard(double shrinkFactor) =>
        shrinkFactor > MinShrinkFactor ? Math.Min(shrinkFactor, MaxShrinkFactor) : MinShrinkFactor;

    /// <summary>
    /// A point on the step or, with a correction, on an arc that starts along the step and ends at the corrected one.
    /// </summary>
    private static double[] TrialPoint(double[] start, double share, double[] step, double[]? correctedStep)
    {
        if (correctedStep is null)
        {
            return Vectors.Along(start, share, step);
        }

        double[] onStep = Vectors.Along(start, share * (1 - share), step);
        return Vectors.Along(onStep, share * share, correctedStep);
    }

    private Baseline MeasureBaseline(Iterate start, QuadraticStep proposal) =>
        new(
            Merit: _merit.ValueAt(start),
            MeritSlope: _merit.SlopeAlong(start, proposal.Step),
            Noise: RelativeNoise * _merit.MagnitudeAt(start),
            LagrangianSlope: LagrangianSlopeAt(start, proposal)
        );

    private double LagrangianSlopeAt(Iterate iterate, QuadraticStep proposal) =>
        Vectors.Dot(evaluator.LagrangianGradient(iterate, proposal.Multipliers), proposal.Step);

    /// <param name="share">The share of the step that leads to the trial point.</param>
    private Verdict Judge(Iterate trial, double share, QuadraticStep proposal, Baseline baseline)
    {
        double change = trial.IsFinite ? _merit.ValueAt(trial) - baseline.Merit : double.PositiveInfinity;
        double promisedChange = share * baseline.MeritSlope;
        bool isAboveNoise = -promisedChange > baseline.Noise || change > baseline.Noise;
        if (!isAboveNoise)
        {
            return JudgeBySlope(trial, proposal, baseline);
        }

        double armijoChange = SufficientDecrease * share * baseline.MeritSlope;
        double requiredChange = Math.Max(armijoChange, -ClearDecrease * baseline.Noise);
        if (change <= requiredChange && Iterate.AllFinite(evaluator.LagrangianGradient(trial, proposal.Multipliers)))
        {
            return Verdict.Accept;
        }

        // The minimum of the parabola through the value and the slope at the start, and the value at the trial point.
        return Verdict.Shrink(-promisedChange / (2 * (change - promisedChange)));
    }

    private Verdict JudgeBySlope(Iterate trial, QuadraticStep proposal, Baseline baseline)
    {
        double slopeAtStart = baseline.LagrangianSlope;
        double slopeAtTrial = LagrangianSlopeAt(trial, proposal);
        if (slopeAtTrial <= MaxSlopeShare * Math.Abs(slopeAtStart) + NegligibleSlope * baseline.Noise)
        {
            return Verdict.Accept;
        }

        // Where the slope would be zero if it changed linearly.
        return Verdict.Shrink(slopeAtStart / (slopeAtStart - slopeAtTrial));
    }

    /// <summary>What trial points are compared with: the values at the start, with slopes per whole step.</summary>
    private readonly record struct Baseline(double Merit, double MeritSlope, double Noise, double LagrangianSlope);

    /// <summary>Whether a trial point is taken and, if not, what share of the way to it promises most.</summary>
    private readonly record struct Verdict(bool IsAccepted, double ShrinkFactor)
    {
        public static Verdict Accept => new(IsAccepted: true, ShrinkFactor: 1);

        public static Verdict Shrink(double factor) => new(IsAccepted: false, factor);
    }
}
