namespace CouplingEngine.Studies.Optimize;

/// <summary>The optimum under one entry of <c>limits</c> alone, which tells what that entry costs.</summary>
/// <param name="Subcase">The sub-case under which the entry's cost is listed.</param>
/// <param name="Objective">Null if no optimum was found.</param>
internal sealed record SingleEntryOptimum(string Subcase, double? Objective)
{
    public static SingleEntryOptimum For(GoalKeys keys, LimitKeys entry, double? objective)
    {
        int index = Array.IndexOf(keys.Limits, entry);
        return new SingleEntryOptimum($"limits[{index}]", objective);
    }

    /// <summary>A warning for each entry whose own cost could not be found.</summary>
    public static IEnumerable<RunWarning> Warnings(IEnumerable<SingleEntryOptimum> entries) =>
        entries.Where(entry => entry.Objective is null).Select(entry => entry.MissingCostWarning());

    private RunWarning MissingCostWarning() =>
        new(
            $"no cost for study.{Subcase} alone",
            $"With study.{Subcase} alone no optimum was found, so its own cost is missing. "
                + "The cost of all limits together holds."
        );
}
