namespace CouplingEngine.Studies.Optimize;

/// <summary>Finds limits on a quantile of warming that speak of another threshold than the area which the results show.</summary>
internal static class ThresholdCheck
{
    public static IEnumerable<RunWarning> Warnings(Model model, IEnumerable<Limit> limits)
    {
        foreach (IGrouping<Quantity, Limit> onQuantity in limits.GroupBy(limit => limit.Quantity))
        {
            if (WarmedArea.Beside(model, onQuantity.Key) is not { } warmed)
            {
                continue;
            }

            // Bounds for single years may lead up to the threshold, so the highest is the one that has to agree.
            Limit? highest = onQuantity.Where(warmed.CapsQuantile).MaxBy(limit => limit.Bound);
            if (highest is not null && !warmed.IsStatedBy(highest))
            {
                yield return Mismatch(model, warmed, highest.Bound);
            }
        }
    }

    private static RunWarning Mismatch(Model model, WarmedArea warmed, double bound)
    {
        string key = $"modules.{warmed.Threshold.Path}";
        string unit = warmed.Quantile.Unit;
        return new RunWarning(
            $"{key} differs from the limit",
            $"The limit holds {model.LabelOf(warmed.Quantile)} at or below {bound:G6} {unit}, but {key} is {warmed.Threshold.Value:G6} {unit}. "
                + $"So {model.LabelOf(warmed.Area)} shows the area beyond {warmed.Threshold.Value:G6} {unit}, which is not the one that is limited. "
                + "Give both the same value."
        );
    }
}
