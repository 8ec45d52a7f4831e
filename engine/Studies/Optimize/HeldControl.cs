namespace CouplingEngine.Studies.Optimize;

/// <summary>A control that the optimizer may not choose, or may not raise, in a span of years.</summary>
/// <param name="Restriction">How it is held, in words that follow its name, such as "given".</param>
internal sealed record HeldControl(string Name, string Restriction, int From, int To)
{
    /// <summary>A shorter span is history or a phasing in, which models build into their best policy.</summary>
    private const int ShortestPolicyYears = 25;

    /// <summary>How near to its ceiling a decision counts as on it, as a share of its range.</summary>
    private const double CeilingTolerance = 1e-6;

    private const int MaxListedLabels = 4;

    /// <summary>
    /// Whether the config, and not the optimizer, sets the policy, as in a baseline or under a given tax.
    /// </summary>
    public bool SetsThePolicy => To - From >= ShortestPolicyYears;

    /// <summary>Finds none if every control is free where it matters.</summary>
    /// <param name="point">The value of each decision.</param>
    /// <param name="withCeilings">False where a binding limit may be what drives a control to its ceiling.</param>
    public static IEnumerable<HeldControl> FindAll(
        Model model,
        DecisionVariable[] decisions,
        double[] point,
        bool withCeilings
    )
    {
        var alike = FindEach(model, decisions, point, withCeilings)
            .GroupBy(held => held with { Name = IndexedName.Parse(held.Name).Name });
        foreach (IGrouping<HeldControl, HeldControl> elements in alike)
        {
            string name = elements.Key.Name;
            int labelCount = model.Controls().Count(control => IndexedName.Parse(model.LabelOf(control)).Name == name);
            string?[] labels = [.. elements.Select(element => IndexedName.Parse(element.Name).Label)];
            string some = $"{name} of {MessageText.List(labels, MaxListedLabels)}";
            yield return elements.Key with
            {
                Name = labels.Length == labelCount ? name : some,
            };
        }
    }

    public string Describe() => $"{Name} {Restriction} from {From} to {To}";

    /// <summary>With one entry for each element of an indexed control.</summary>
    private static IEnumerable<HeldControl> FindEach(
        Model model,
        DecisionVariable[] decisions,
        double[] point,
        bool withCeilings
    )
    {
        DecisionVariable[] onCeiling = [.. decisions.Where((decision, index) => IsOnCeiling(decision, point[index]))];
        foreach (Quantity control in model.Controls())
        {
            HashSet<int> freePeriods = PeriodsOf(control, decisions);
            freePeriods.UnionWith(PeriodsSetByOthers(model, control, decisions));
            HashSet<int> ceilingPeriods = PeriodsOf(control, onCeiling);

            // Models fix the first period as history, and the last ones to close the horizon. Neither is a policy, so
            // a given span counts only if it begins in the first third of the run.
            int[] periods = [.. model.PeriodsOf(control).Skip(1)];
            int[] given =
            [
                .. periods.SkipWhile(freePeriods.Contains).TakeWhile(period => !freePeriods.Contains(period)),
            ];
            int[] heldDown = [.. periods.TakeWhile(ceilingPeriods.Contains)];

            if (given.Length > 1 && given[0] <= periods[periods.Length / 3])
            {
                yield return HeldThrough(given, "given");
            }
            else if (withCeilings && heldDown.Length > 1)
            {
                yield return HeldThrough(heldDown, "held down by its ceiling");
            }

            HeldControl HeldThrough(int[] span, string restriction) =>
                new(model.LabelOf(control), restriction, control.Clock.Year(span[0]), control.Clock.Year(span[^1]));
        }
    }

    /// <summary>
    /// Where a control follows another module's free one, as abatement follows a price that is chosen.
    /// </summary>
    private static IEnumerable<int> PeriodsSetByOthers(Model model, Quantity control, DecisionVariable[] decisions)
    {
        var ofOthers = decisions.Where(decision => decision.Control.Owner != control.Owner);
        HashSet<int> decidedSlots = [.. ofOthers.Select(decision => decision.Control.Slot(decision.Period))];
        bool Follows(int period) => model.WriterOf(control.Slot(period))!.Reads.Any(decidedSlots.Contains);
        return decidedSlots.Count == 0 ? [] : model.PeriodsOf(control).Where(Follows);
    }

    private static HashSet<int> PeriodsOf(Quantity control, DecisionVariable[] decisions) =>
        [.. decisions.Where(decision => decision.Control == control).Select(decision => decision.Period)];

    private static bool IsOnCeiling(DecisionVariable decision, double value)
    {
        double range = decision.Upper - decision.Lower;
        return double.IsFinite(range) && decision.Upper - value <= CeilingTolerance * range;
    }
}
