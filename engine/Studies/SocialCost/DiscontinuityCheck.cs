using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// Looks for losses that jump as emissions grow, as at a tipping point that strikes at random. The expected social cost
/// then has a part that comes only from the draws that the pulse tips, and a small pulse tips none.
/// </summary>
/// <param name="run">On a plan whose first independent variables are the study's.</param>
internal sealed class DiscontinuityCheck(SocialCostStudy study, Pulse pulse, Run<Float64> run)
{
    /// <summary>Each draw that is tested gets pulses of one, two and up to this many years' emissions.</summary>
    private const int Increments = 6;

    /// <summary>
    /// The cost of one increment counts as a jump if it is off the mean of its neighbors by this share of the median
    /// cost.
    /// </summary>
    private const double JumpShare = 0.25;

    /// <summary>With this many tipped draws, their part of the mean is known to about a fifth.</summary>
    private const int EnoughTipped = 30;

    private readonly Float64[] _columns = new Float64[study.Columns.Count];
    private readonly Float64[] _workspace = new Float64[study.WorkspaceSize];

    /// <param name="setDraw">Gives the run the parameters of a draw.</param>
    /// <param name="draws">The size of the sample.</param>
    public IEnumerable<RunWarning> Find(IEnumerable<int> testedDraws, Action<int> setDraw, int draws)
    {
        int jumps = 0;
        double flowTested = 0;
        double increment = 0;
        foreach (int draw in testedDraws)
        {
            setDraw(draw);
            increment = OneYearOfEmissions();
            if (HasJump(CostsOfIncrements(increment)))
            {
                jumps++;
            }

            flowTested += Increments * increment;
        }

        // Jumps are taken to be as frequent, per ton added, within the stated pulse as they were in the test.
        double tippedDraws = draws * pulse.Flow * jumps / flowTested;
        if (jumps == 0 || tippedDraws >= EnoughTipped)
        {
            return [];
        }

        double halfAYearsEmissions = 0.5 * pulse.Size * increment / pulse.Flow;
        string message =
            "Losses jump as emissions grow, as at a tipping point, "
            + $"and study.pulse of {pulse} tips only about {tippedDraws:G1} of the {draws:N0} draws. "
            + "The mean social cost leaves out most of that risk, and its standard error does not show it. "
            + $"Use a pulse of about {halfAYearsEmissions:G2} {pulse.Unit} and 10,000 draws or more.";
        return [new RunWarning("jump in losses", message)];
    }

    private static bool HasJump(double[] costs)
    {
        double median = costs.Select(Math.Abs).Order().ElementAt(costs.Length / 2);
        for (int i = 1; i < costs.Length - 1; i++)
        {
            double meanOfNeighbors = 0.5 * (costs[i - 1] + costs[i + 1]);
            if (Math.Abs(costs[i] - meanOfNeighbors) > JumpShare * median)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The flow that spreads one year of the highest emissions up to the pulse over its period.</summary>
    private double OneYearOfEmissions()
    {
        EvaluateUnpulsed();
        Quantity emissions = pulse.Emissions;
        IEnumerable<int> slots = Enumerable.Range(0, emissions.Clock.Periods).Select(emissions.Slot);
        IEnumerable<int> slotsUpToPulse = slots.TakeWhile(slot => slot <= study.Independents[0].Slot);
        IEnumerable<double> flows = slotsUpToPulse.Select(slot => Math.Abs(run[slot].Value)).Where(double.IsFinite);
        return flows.DefaultIfEmpty().Max() / emissions.Clock.Step;
    }

    /// <summary>What each further increment of the first pulse adds to the first social cost.</summary>
    private double[] CostsOfIncrements(double increment)
    {
        double[] totals = new double[Increments + 1];
        for (int count = 1; count <= Increments; count++)
        {
            EvaluateUnpulsed();
            study.Measure(run, count * increment, _columns, _workspace);
            totals[count] = _columns[0].Value;
        }

        return [.. totals.Zip(totals.Skip(1), (less, more) => more - less)];
    }

    private void EvaluateUnpulsed()
    {
        run.Set(0, 0.0);
        run.Evaluate();
    }
}
