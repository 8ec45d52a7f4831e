namespace CouplingEngine.Studies.Optimize;

/// <summary>A control that the optimizer may not choose, or not raise, in a span of years.</summary>
/// <param name="How">As "given".</param>
internal sealed record HeldControl(string Name, string How, int From, int To)
{
    /// <summary>A shorter span is history or a phasing in, which models build into their best policy.</summary>
    private const int YearsOfAPolicy = 25;

    /// <summary>How near to its ceiling a decision counts as on it, as a share of its range.</summary>
    private const double OnCeiling = 1e-6;

    /// <summary>Whether the config, and not the optimizer, sets the policy, as in a baseline or under a given tax.</summary>
    public bool SetsThePolicy => To - From >= YearsOfAPolicy;

    /// <summary>None if every control is free where it matters.</summary>
    /// <param name="point">The value of each decision.</param>
    /// <param name="withCeilings">False where a binding limit may be what drives a control to its ceiling.</param>
    public static IEnumerable<HeldControl> In(
        Model model,
        DecisionVariable[] decisions,
        double[] point,
        bool withCeilings
    )
    {
        foreach (Quantity control in model.Quantities.Where(quantity => quantity.Port is Control))
        {
            // Models fix the first period as history, and the last ones to close the horizon. Neither is a policy.
            int[] periods = [.. model.PeriodsOf(control).Skip(1)];
            var free = decisions
                .Zip(point)
                .Where(one => one.First.Control == control)
                .ToDictionary(one => one.First.Period);
            int[] given = [.. periods.SkipWhile(free.ContainsKey).TakeWhile(period => !free.ContainsKey(period))];
            int[] atCeiling =
            [
                .. periods.TakeWhile(period =>
                    free.TryGetValue(period, out var one) && IsOnCeiling(one.First, one.Second)
                ),
            ];

            HeldControl Over(int[] span, string how) =>
                new(model.LabelOf(control), how, control.Clock.Year(span[0]), control.Clock.Year(span[^1]));

            if (given.Length > 1 && given[0] <= periods[periods.Length / 3])
            {
                yield return Over(given, "given");
            }
            else if (withCeilings && atCeiling.Length > 1)
            {
                yield return Over(atCeiling, "held down by its ceiling");
            }
        }
    }

    public override string ToString() => $"{Name} {How} from {From} to {To}";

    private static bool IsOnCeiling(DecisionVariable decision, double value) =>
        double.IsFinite(decision.Upper - decision.Lower)
        && decision.Upper - value <= OnCeiling * (decision.Upper - decision.Lower);
}
