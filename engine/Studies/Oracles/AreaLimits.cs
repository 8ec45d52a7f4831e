using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// A warmed area moves in whole cells and is flat near 0 and 1, so it has no slope to search by. The master works on the
/// limit on the quantile that says the same.
/// </summary>
internal static class AreaLimits
{
    /// <summary>The limit on the quantile that stands for <paramref name="limit"/>, or else that limit itself.</summary>
    public static Limit Restate(Model model, Limit limit)
    {
        WarmedArea? warmed = WarmedArea.Beside(model, limit.Quantity);
        if (warmed is null || !warmed.CapsArea(limit) || !warmed.IsStatedBy(limit))
        {
            return limit;
        }

        return limit with
        {
            Quantity = warmed.Quantile,
            Bound = warmed.Threshold.Value,
        };
    }

    /// <summary>The case in which each quantile refers to the share that the limits allow, as far as nothing else relies on it.</summary>
    public static Case WithMatchingShares(Case studyCase, IReadOnlyList<Limit> limits)
    {
        Model model = studyCase.Model;
        Case matching = studyCase;
        foreach (Quantity quantity in limits.Select(limit => limit.Quantity).Distinct())
        {
            WarmedArea? warmed = WarmedArea.Beside(model, quantity);
            if (warmed is null || warmed.Area != quantity)
            {
                continue;
            }

            double[] shares = [.. limits.Where(warmed.CapsArea).Select(limit => limit.Bound).Distinct()];
            bool isQuantileInUse =
                limits.Any(limit => limit.Quantity == warmed.Quantile)
                || model.Connections.Any(connection => connection.Source == warmed.Quantile);
            if (shares is [>= 0 and <= 1] && shares[0] != warmed.Share.Value && !isQuantileInUse)
            {
                matching = matching.With(
                    $"modules.{warmed.Share.Path}",
                    ConfigNode.Of(shares[0], studyCase.Config.Origin)
                );
            }
        }

        return matching;
    }
}
