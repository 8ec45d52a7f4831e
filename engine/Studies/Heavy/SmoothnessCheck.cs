namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Looks in the real runs for jumps and noise. Slopes know nothing of those, so where they are worth more than the
/// tolerance, a policy at which the slopes promise no gain may still be far from the best.
/// </summary>
internal static class SmoothnessCheck
{
    /// <exception cref="NoGuideException">The outputs of the answer jump, or are too noisy.</exception>
    /// <param name="wasMisled">Whether a real run has been worse than the response model promised.</param>
    public static void ThrowIfTooRough(Proposal proposal, RealRuns runs, bool wasMisled = false)
    {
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

        // A jump that the answer stays clear of may still have stopped the search, or spoiled its large steps.
        bool anyJumpCounts = wasMisled || proposal.Surrogate.IsNoisy;
        if (
            FindJumps(proposal, runs).Where(jump => jump.IsInAnswer || anyJumpCounts).MaxBy(jump => jump.Worth) is
            { } jump
        )
        {
            throw new NoGuideException(
                $"{jump.Describe()}, in a year that depends on the policy, and no slope shows what a jump is worth. "
                    + "Smooth the jump, or add a limit that keeps the policy on one side of it."
            );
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

    private static double Bearable(Proposal proposal) => SearchTolerances.Widest * proposal.Stake;

    private static IEnumerable<Jump> FindJumps(Proposal proposal, RealRuns runs) =>
        from index in Enumerable.Range(0, proposal.Prices.Length)
        let finder = new JumpFinder(proposal.Surrogate.Groups[index].Group, proposal.Prices[index])
        from other in runs.HistoryOf(index)
        from jump in finder.Between(proposal.Surrogate.Anchor.Groups[index], other)
        where jump.Worth > Bearable(proposal)
        select jump;
}
