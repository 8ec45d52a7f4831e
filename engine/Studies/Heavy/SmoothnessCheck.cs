using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Looks in the real runs for jumps and noise. Slopes know nothing of those, so where they are worth more than the
/// tolerance, a policy at which the slopes promise no gain may still be far from the best.
/// </summary>
internal static class SmoothnessCheck
{
    /// <exception cref="NoGuideException">The outputs of the answer jump, or are too noisy.</exception>
    public static void ThrowIfTooRough(Proposal proposal, RealRuns runs)
    {
        if (FindJumps(proposal, runs).Where(jump => jump.IsInAnswer).MaxBy(jump => jump.Worth) is { } jump)
        {
            throw new NoGuideException(
                $"{jump.Describe()}, in a year that depends on the policy, and no slope shows what a jump is worth. "
                    + "Smooth the jump, or add a limit that keeps the policy on one side of it."
            );
        }

        foreach (var (measured, prices) in proposal.Surrogate.Groups.Zip(proposal.Prices))
        {
            foreach (var (output, noise) in measured.Group.Outputs.Zip(measured.Measurement.Noise))
            {
                double worth = noise * Math.Sqrt(prices.Outputs[output.Range].Sum(price => price * price));
                if (worth > Bearable(proposal))
                {
                    throw new NoGuideException(
                        $"'{output.Name}' scatters by {noise:G2} {output.Port.Unit} from run to run, which is worth "
                            + $"{worth:G2} in the objective and hides which policy is better. Average it over more "
                            + "years or members, or take its noise from the module's random stream."
                    );
                }
            }
        }
    }

    /// <summary>The warning about a jump that only other runs than the answer have met, if there is one.</summary>
    public static IEnumerable<RunWarning> Warnings(Proposal proposal, RealRuns runs)
    {
        if (FindJumps(proposal, runs).MaxBy(jump => jump.Worth) is { } jump)
        {
            yield return new RunWarning(
                $"jump in {jump.Output.Name}",
                $"In another run than the answer, {jump.Describe()}. The answer is the best of the policies that stay "
                    + "clear of that jump. Check that none beyond it is better."
            );
        }
    }

    private static double Bearable(Proposal proposal) => PolicySearch.WidestTolerance * proposal.Stake;

    /// <summary>Sets each run against the answer. What the slopes miss is smooth unless one of the two jumps.</summary>
    private static IEnumerable<Jump> FindJumps(Proposal proposal, RealRuns runs)
    {
        Surrogate surrogate = proposal.Surrogate;
        foreach (var (index, measured) in surrogate.Groups.Index())
        {
            GroupRun answer = surrogate.Anchor.Groups[index];
            foreach (GroupRun other in runs.HistoryOf(index))
            {
                var pair = new RunPair(answer, other, measured.LinearChanges(answer, other));
                var jumps = measured.Group.Outputs.SelectMany(output => JumpsIn(output, pair, proposal.Prices[index]));
                foreach (Jump jump in jumps.Where(jump => jump.Worth > Bearable(proposal)))
                {
                    yield return jump;
                }
            }
        }
    }

    private static IEnumerable<Jump> JumpsIn(PortPath output, RunPair pair, GroupPrices prices)
    {
        double[] inAnswer = pair.Answer.Outputs[output.Range];
        double[] inOther = pair.Other.Outputs[output.Range];
        double[] predicted = pair.PredictedChanges[output.Range];
        double[] observed = [.. inOther.Zip(inAnswer, (other, answer) => other - answer)];
        double[] misses = [.. observed.Zip(predicted, (real, expected) => real - expected)];

        for (int index = 1; index < misses.Length; index++)
        {
            // An input that jumps makes an output jump, and a slope that is a little off then misses a part of that.
            double size = Math.Min(Math.Abs(Roughness.JumpAt(misses, index)), Math.Abs(Roughness.Departure(observed, index)));
            if (size <= Math.Abs(Roughness.Departure(predicted, index)))
            {
                continue;
            }

            int position = output.Offset + index;
            double price = PriceNear(position, output, prices);
            bool isInAnswer = Math.Abs(Roughness.Departure(inAnswer, index)) > Math.Abs(Roughness.Departure(inOther, index));
            yield return new Jump(output, output.YearAt(position), size, size * price, isInAnswer);
        }
    }

    /// <summary>A module with short periods has values that nothing reads, between others that have a price.</summary>
    private static double PriceNear(int position, PortPath output, GroupPrices prices)
    {
        const int Years = 10;
        int year = output.YearAt(position);
        var following = output.FreePositions.Where(other => other >= position && output.YearAt(other) < year + Years);
        return following.Max(other => Math.Abs(prices.Outputs[other]));
    }

    /// <param name="PredictedChanges">What the slopes predict of the outputs' changes from the answer to the other.</param>
    private sealed record RunPair(GroupRun Answer, GroupRun Other, double[] PredictedChanges);

    /// <param name="Worth">What it would change in the objective if it came one period later.</param>
    private sealed record Jump(PortPath Output, int Year, double Size, double Worth, bool IsInAnswer)
    {
        public string Describe()
        {
            string unit = Output.Port.Unit == "1" ? "" : $" {Output.Port.Unit}";
            return $"'{Output.Name}' jumps by about {Size:G2}{unit} in {Year}";
        }
    }
}
