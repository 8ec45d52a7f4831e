namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// The outputs and parameters of a module that measures how much of the globe has warmed. Any module that has all four
/// counts. It promises that the area is at most the share wherever the quantile is at most the threshold.
/// </summary>
/// <param name="Area">The share of the globe that warms by <paramref name="Threshold"/> or more.</param>
/// <param name="Quantile">The warming that is reached on <paramref name="Share"/> of the globe.</param>
internal sealed record WarmedArea(Quantity Area, Quantity Quantile, ParameterRef Threshold, ParameterRef Share)
{
    /// <summary>The relative difference that the rounding of a change of unit may cause.</summary>
    private const double RoundingTolerance = 1e-12;

    /// <summary>The warmed area of the module that gives <paramref name="quantity"/>; null if it has none.</summary>
    public static WarmedArea? FindBeside(Model model, Quantity quantity)
    {
        if (quantity.Owner is not { } owner)
        {
            return null;
        }

        Quantity? area = FindOutput(SharedQuantities.AreaOverThreshold);
        Quantity? quantile = FindOutput(SharedQuantities.WarmingQuantile);
        if (area is null || quantile is null)
        {
            return null;
        }

        ParameterRef? threshold = FindParameter("threshold");
        ParameterRef? share = FindParameter("area_limit");
        if (threshold is null || share is null || threshold.Declaration.Unit != quantile.Unit)
        {
            return null;
        }

        return new WarmedArea(area, quantile, threshold, share);

        Quantity? FindOutput(string name) =>
            model.Quantities.FirstOrDefault(output => output.Owner == owner && output.Name == name);

        ParameterRef? FindParameter(string name) =>
            ParameterRef.All(model).FirstOrDefault(parameter => parameter.Path == $"{owner.Name}.{name}");
    }

    /// <summary>
    /// The area that a limit bounds; null if it bounds none, or one at another threshold than its module's.
    /// </summary>
    public static WarmedArea? FindBoundedBy(Model model, Limit limit)
    {
        if (FindBeside(model, limit.Quantity) is not { } warmed)
        {
            return null;
        }

        return warmed.IsUpperBoundOnArea(limit) || warmed.IsStatedBy(limit) ? warmed : null;
    }

    public bool IsUpperBoundOnArea(Limit limit) => limit.Quantity == Area && limit.IsUpper && limit.IsOnLevel;

    public bool IsUpperBoundOnQuantile(Limit limit) => limit.Quantity == Quantile && limit.IsUpper && limit.IsOnLevel;

    /// <summary>Whether a limit says, in either form, that the area is at most the share.</summary>
    public bool IsStatedBy(Limit limit) =>
        (IsUpperBoundOnArea(limit) && AreEqual(limit.Bound, Share.Value))
        || (IsUpperBoundOnQuantile(limit) && AreEqual(limit.Bound, Threshold.Value));

    private static bool AreEqual(double first, double second) =>
        Math.Abs(first - second) <= RoundingTolerance * Math.Abs(second);
}
