using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// Looks for losses that jump as emissions grow, as at a tipping point that strikes at random. The expected social cost
/// then has a part that comes only from the draws that the pulse tips, and a small pulse tips none.
/// </summary>
/// <param name="run">On a plan whose first independent variables are the study's.</param>
internal sealed class DiscontinuityCheck(SocialCostStudy study, Pulse pulse, Run<Float64> run)
{
    /// <summary>Each trial draw gets pulses of up to this many years' emissions.</summary>
    private const int Increments = 6;

    /// <summary>The cost of one increment counts as a jump if it is off the mean of its neighbors by this share of the median cost.</summary>
    private const double JumpShare = 0.25;

    /// <summary>With this many tipped draws, their part of the mean is known to about a fifth.</summary>
    private const int EnoughTipped = 30;

    private readonly Float64[] _columns = new Float64[study.Columns.Count];
    private readonly Float64[] _workspace = new Float64[study.WorkspaceSize];

    /// <param name="setDraw">Gives the run the parameters of a draw.</param>
    /// <param name="draws">The size of the sample.</param>
    public IEnumerable<RunWarning> Find(IEnumerable<int> trialDraws, Action<int> setDraw, int draws)
    {
        int jumps = 0;
        double flowTried = 0,
            increment = 0;
        foreach (int draw in trialDraws)
        {
            setDraw(draw);
            increment = YearOfEmissions();
            jumps += HasJump(CostsOfIncrements(increment)) ? 1 : 0;
            flowTried += Increments * increment;
        }

        double tipped = draws * pulse.Flow * jumps / flowTried;
        if (jumps == 0 || tipped >= EnoughTipped)
        {
            return [];
        }

        return
        [
            new RunWarning(
                "jump in losses",
                $"Losses jump as emissions grow, as at a tipping point, and study.pulse of {pulse} tips only about {tipped:G1} of the {draws:N0} draws. "
                    + "The mean social cost leaves out most of that risk, and its standard error does not show it. "
                    + $"Use a pulse of about {0.5 * pulse.Size * increment / pulse.Flow:G2} {pulse.Unit} and 10,000 draws or more."
            ),
        ];
    }

    private static bool HasJump(double[] costs)
    {
        double median = costs.Select(Math.Abs).Order().ElementAt(costs.Length / 2);
        return Enumerable
            .Range(1, costs.Length - 2)
            .Any(i => Math.Abs(costs[i] - 0.5 * (costs[i - 1] + costs[i + 1])) > JumpShare * median);
    }

    /// <summary>The flow that spreads one year of the highest emissions up to the pulse over its period.</summary>
    private double YearOfEmissions()
    {
        EvaluateUnpulsed();
        Quantity emissions = pulse.Emissions;
        double highest = Enumerable
            .Range(0, emissions.Clock.Periods)
            .Select(emissions.Slot)
            .TakeWhile(slot => slot <= study.Independents[0].Slot)
            .Select(slot => Math.Abs(run[slot].Value))
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Max();
        return highest / emissions.Clock.Step;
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
