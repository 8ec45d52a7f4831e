namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Watches how much of each step the line search takes. A few heavily discounted variables with wild steps can make it shorten
/// the steps of all, so after repeated cuts each variable's move is limited (Griffith and Stewart 1961).
/// </summary>
internal sealed class StepLengthMonitor
{
    /// <summary>A step counts as cut if less than this share of it was taken.</summary>
    private const double ShortShare = 0.25;

    private const int CutsBeforeLimit = 3;
    private const double LeastMoveLimit = 1e-3;

    /// <summary>A crawl is this many steps that together gain less than <see cref="CrawlGain"/> of the objective.</summary>
    private const int Window = 20;

    private const double CrawlGain = 1e-8;

    private readonly Queue<(double Objective, bool WasCut)> _recent = new();
    private int _cuts;

    /// <summary>As a share of each variable's size.</summary>
    public double MoveLimit { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether most recent steps were cut short and gained next to nothing, as happens at a kink.</summary>
    public bool IsCrawling { get; private set; }

    /// <param name="proposed">The largest move that was proposed, as a share of its variable's size.</param>
    /// <param name="taken">The largest that was taken.</param>
    public void Record(double proposed, double taken, double objective)
    {
        bool wasCut = taken < ShortShare * proposed;
        _cuts += wasCut ? 1 : 0;
        if (wasCut && _cuts > CutsBeforeLimit)
        {
            MoveLimit = Math.Max(LeastMoveLimit, Math.Max(taken, proposed / 4));
        }
        else if (taken > 0.9 * MoveLimit)
        {
            MoveLimit *= 2;
        }

        _recent.Enqueue((objective, wasCut));
        if (_recent.Count > Window)
        {
            double gain = Math.Abs(_recent.Dequeue().Objective - objective);
            IsCrawling = gain < CrawlGain * Math.Abs(objective) && _recent.Count(step => step.WasCut) > Window / 2;
        }
    }

    public void LiftMoveLimit() => MoveLimit = double.PositiveInfinity;
}
