namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Watches how much of each step the line search takes. A few heavily discounted variables with wild steps can make it
/// shorten the steps of all, so when that happens repeatedly, each variable's move is limited (Griffith and Stewart
/// 1961).
/// </summary>
internal sealed class StepLengthMonitor
{
    /// <summary>A step counts as shortened if less than this share of it was taken.</summary>
    private const double ShortenedShare = 0.25;

    /// <summary>How many shortened steps pass before moves are limited.</summary>
    private const int ToleratedShortenedSteps = 3;

    /// <summary>The tightest move limit, as a share of each variable's size.</summary>
    private const double MinMoveLimit = 1e-3;

    /// <summary>The move limit doubles after a step that used more than this share of it.</summary>
    private const double NearMoveLimitShare = 0.9;

    /// <summary>The number of recent steps by which a stall is judged.</summary>
    private const int StallWindow = 20;

    /// <summary>In a stall, those steps together gain less than this share of the objective.</summary>
    private const double StallGain = 1e-8;

    private readonly Queue<StepRecord> _recentSteps = new();
    private int _shortenedSteps;

    /// <summary>How far a step may move each variable, as a share of its size.</summary>
    public double MoveLimit { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether most recent steps were shortened and gained next to nothing, as happens at a kink.</summary>
    public bool IsStalling { get; private set; }

    /// <param name="proposedMove">The largest move that was proposed, as a share of its variable's size.</param>
    /// <param name="moveTaken">The largest that was taken.</param>
    /// <param name="objective">The objective after the step.</param>
    public void Record(double proposedMove, double moveTaken, double objective)
    {
        bool wasShortened = moveTaken < ShortenedShare * proposedMove;
        if (wasShortened)
        {
            _shortenedSteps++;
        }

        if (wasShortened && _shortenedSteps > ToleratedShortenedSteps)
        {
            MoveLimit = Math.Max(MinMoveLimit, ShortenedShare * proposedMove);
        }
        else if (moveTaken > NearMoveLimitShare * MoveLimit)
        {
            MoveLimit *= 2;
        }

        WatchForStall(new StepRecord(objective, wasShortened));
    }

    public void LiftMoveLimit() => MoveLimit = double.PositiveInfinity;

    private void WatchForStall(StepRecord latest)
    {
        _recentSteps.Enqueue(latest);
        if (_recentSteps.Count <= StallWindow)
        {
            return;
        }

        StepRecord beforeWindow = _recentSteps.Dequeue();
        double gain = Math.Abs(beforeWindow.Objective - latest.Objective);
        bool gainedLittle = gain < StallGain * Math.Abs(latest.Objective);
        IsStalling = gainedLittle && _recentSteps.Count(step => step.WasShortened) > StallWindow / 2;
    }

    private readonly record struct StepRecord(double Objective, bool WasShortened);
}
