namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// A module that gives the share of the globe beyond a threshold of warming, and the warming that a set share reaches.
/// Any module with these ports and parameters counts. It promises that the area is at most the share wherever the
/// quantile is at most the threshold.
/// </summary>
internal sealed record WarmedArea(Quantity Area, Quantity Quantile, ParameterRef Threshold, ParameterRef Share)
{
    /// <summary>That of the module which gives <paramref name="quantity"/>; null if it is no such module.</summary>
    public static WarmedArea? Beside(Model model, Quantity quantity)
    {
        if (quantity.Owner is not { } owner)
        {
            return null;
        }

        Quantity? Output(string name) =>
            model.Quantities.FirstOrDefault(other => other.Owner == owner && other.Name == name);
        ParameterRef? Parameter(string name) =>
            ParameterRef.All(model).FirstOrDefault(other => other.Path == $"{owner.Name}.{name}");

        if (
            Output(SharedQuantities.AreaOverThreshold) is not { } area
            || Output(SharedQuantities.WarmingQuantile) is not { } quantile
        )
        {
            return null;
        }

        if (Parameter("threshold") is not { } threshold || Parameter("area_limit") is not { } share)
        {
            return null;
        }

        return threshold.Declaration.Unit == quantile.Unit ? new WarmedArea(area, quantile, threshold, share) : null;
    }

    /// <summary>Whether a limit is an upper bound on the area itself.</summary>
    public bool CapsArea(Limit limit) => limit.Quantity == Area && limit is { Sign: > 0, IsOnLevel: true };

    /// <summary>Whether a limit is an upper bound on the quantile itself.</summary>
    public bool CapsQuantile(Limit limit) => limit.Quantity == Quantile && limit is { Sign: > 0, IsOnLevel: true };

    /// <summary>Whether a limit says, in either form, that the area is at most the share.</summary>
    public bool IsStatedBy(Limit limit) =>
        (CapsArea(limit) && AreEqual(limit.Bound, Share.Value))
        || (CapsQuantile(limit) && AreEqual(limit.Bound, Threshold.Value));

    /// <summary>Allows for the rounding of a change of unit.</summary>
    private static bool AreEqual(double first, double second) => Math.Abs(first - second) <= 1e-12 * Math.Abs(second);
}
