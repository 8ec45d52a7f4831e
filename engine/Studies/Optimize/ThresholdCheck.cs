namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// Warns where a limit on a quantile of warming has another threshold than the warmed area that the results show.
/// </summary>
internal static class ThresholdCheck
{
    public static IEnumerable<RunWarning> Warnings(Model model, IEnumerable<Limit> limits)
    {
        foreach (IGrouping<Quantity, Limit> onQuantity in limits.GroupBy(limit => limit.Quantity))
        {
            if (WarmedArea.FindBeside(model, onQuantity.Key) is not { } warmed)
            {
                continue;
            }

            // Bounds for single years may lead up to the threshold, so the highest is the one that has to agree.
            Limit? highest = onQuantity.Where(warmed.IsUpperBoundOnQuantile).MaxBy(limit => limit.Bound);
            if (highest is not null && !warmed.IsStatedBy(highest))
            {
                yield return MismatchWarning(model, warmed, highest.Bound);
            }
        }
    }

    private static RunWarning MismatchWarning(Model model, WarmedArea warmed, double bound)
    {
        string key = $"modules.{warmed.Threshold.Path}";
        string quantile = model.LabelOf(warmed.Quantile);
        string area = model.LabelOf(warmed.Area);
        string unit = warmed.Quantile.Unit;
        string threshold = $"{warmed.Threshold.Value:G6} {unit}";
        return new RunWarning(
            $"{key} differs from the limit",
            $"The limit holds {quantile} at or below {bound:G6} {unit}, but {key} is {threshold}. "
                + $"So {area} shows the area beyond {threshold}, which is not the one that is limited. "
                + "Give both the same value."
        );
    }
}
