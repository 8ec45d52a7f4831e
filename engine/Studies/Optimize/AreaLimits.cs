namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// Restates a limit on a warmed area as the limit on the quantile of warming that says the same. The area moves in
/// whole cells and is flat near 0 and 1, so it has no slope to search by.
/// </summary>
internal static class AreaLimits
{
    /// <summary>
    /// The limit on the quantile that stands for <paramref name="limit"/>, or else that limit itself.
    /// </summary>
    public static Limit Restate(Model model, Limit limit)
    {
        WarmedArea? warmed = WarmedArea.FindBeside(model, limit.Quantity);
        if (warmed is null || !warmed.IsUpperBoundOnArea(limit) || !warmed.IsStatedBy(limit))
        {
            return limit;
        }

        return limit with
        {
            Quantity = warmed.Quantile,
            Bound = warmed.Threshold.Value,
        };
    }

    /// <summary>
    /// The case in which each quantile refers to the share that the limits allow, so that they can be restated. A
    /// quantile on which something else relies is left as it is.
    /// </summary>
    public static Case WithMatchingShares(Case studyCase, IReadOnlyList<Limit> limits)
    {
        Model model = studyCase.Model;
        Case matching = studyCase;
        foreach (Quantity quantity in limits.Select(limit => limit.Quantity).Distinct())
        {
            WarmedArea? warmed = WarmedArea.FindBeside(model, quantity);
            if (warmed is null || warmed.Area != quantity)
            {
                continue;
            }

            double[] shares = [.. limits.Where(warmed.IsUpperBoundOnArea).Select(limit => limit.Bound).Distinct()];
            bool hasOneValidShare = shares.Length == 1 && shares[0] is >= 0 and <= 1;
            bool isQuantileInUse =
                limits.Any(limit => limit.Quantity == warmed.Quantile)
                || model.Connections.Any(connection => connection.Source == warmed.Quantile);
            if (hasOneValidShare && shares[0] != warmed.Share.Value && !isQuantileInUse)
            {
                var share = ConfigNode.Of(shares[0], studyCase.Config.Origin);
                matching = matching.With($"modules.{warmed.Share.Path}", share);
            }
        }

        return matching;
    }
}
