using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// Looks for losses that jump as emissions grow, as at a tipping point that strikes at random. The expected social cost
/// then has a part that comes only from the draws that the pulse tips, and a small pulse tips none.
/// </summary>
/// <param name="firstPulseSlot">The emission that gets the earliest pulse.</param>
internal sealed class DiscontinuityCheck(Pulse pulse, int firstPulseSlot, TrialRuns trials)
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

    public IEnumerable<RunWarning> Find()
    {
        double[] increments = [.. trials.ValuesOf(EmissionsUpToPulse()).Select(OneYearOfEmissions)];
        Trial[] pulses =
        [
            .. from tested in trials.Draws.Zip(increments)
            from count in Enumerable.Range(1, Increments)
            select new Trial(Draw: tested.First, Scale: count * tested.Second / pulse.Flow),
        ];
        int jumps = trials.FirstResults(pulses).Chunk(Increments).Select(CostsOfIncrements).Count(HasJump);

        // Jumps are taken to be as frequent, per ton added, within the stated pulse as they were in the test.
        int draws = trials.SampleSize;
        double flowTested = Increments * increments.Sum();
        double tippedDraws = draws * pulse.Flow * jumps / flowTested;
        if (jumps == 0 || tippedDraws >= EnoughTipped)
        {
            return [];
        }

        double halfAYearsEmissions = 0.5 * pulse.Size * increments[^1] / pulse.Flow;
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

    /// <summary>What each further increment of the first pulse adds to the first social cost.</summary>
    /// <param name="totals">That cost with one increment, with two, and so on.</param>
    private static double[] CostsOfIncrements(double[] totals) =>
        [.. totals.Prepend(0).Zip(totals, (less, more) => more - less)];

    private int[] EmissionsUpToPulse() =>
        [.. trials.Model.SlotsOf(pulse.Emissions).TakeWhile(slot => slot <= firstPulseSlot)];

    /// <summary>The flow that spreads one year of the highest emissions over the period of the pulse.</summary>
    private double OneYearOfEmissions(double[] emissions) =>
        emissions.Select(Math.Abs).Where(double.IsFinite).DefaultIfEmpty().Max() / pulse.Emissions.Clock.Step;
}
