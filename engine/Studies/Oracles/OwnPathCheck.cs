using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// Finds the limits that the economy's own path breaks, although straight lines through the caps meet them.
/// </summary>
internal sealed class OwnPathCheck
{
    /// <summary>The economy's solver meets its caps to about this share, so a smaller excess is no finding.</summary>
    private const double SolverAccuracy = 1e-7;

    /// <summary>A bound nearer to zero counts as this large, so that a bound of zero has an allowance too.</summary>
    private const double SmallestScale = 1e-2;

    private readonly Decomposition _split;
    private readonly ImpactReply _onOwnPath;
    private readonly LimitExcess[] _broken;

    /// <param name="onOwnPath">The impact side's results on the economy's own path.</param>
    public OwnPathCheck(Decomposition split, ImpactReply onOwnPath)
    {
        _split = split;
        _onOwnPath = onOwnPath;
        _broken = [.. LimitExcess.Pair(split.ImpactLimits, split.StatedExcess(onOwnPath)).Where(IsBroken)];
    }

    public bool BreaksLimit => _broken.Length > 0;

    /// <summary>A warning for each quantity, about the limit on it that is broken most.</summary>
    public IEnumerable<RunWarning> Warnings()
    {
        var byQuantity = _broken.GroupBy(broken => broken.Limit.Quantity);
        return byQuantity.Select(onQuantity => WarningFor(onQuantity.MaxBy(broken => broken.Excess)));
    }

    private static bool IsBroken(LimitExcess pair)
    {
        double scale = Math.Max(Math.Abs(pair.Limit.Bound), SmallestScale);
        return pair.Excess > SolverAccuracy * scale;
    }

    private RunWarning WarningFor(LimitExcess broken)
    {
        Limit limit = broken.Limit;
        string name = _split.Model.LabelOf(limit.Quantity);
        string subject = LimitDescriptions.Subject(limit);
        string value = LimitDescriptions.Amount(limit, broken.Value);
        string baseline = limit.IsOnLevel ? LimitDescriptions.Baseline(_split.Model, limit.Quantity) : "";
        string when = LimitDescriptions.When(limit);
        string bound = LimitDescriptions.Amount(limit, limit.Bound);
        return new RunWarning(
            $"the economy's own path breaks the limit on {name}",
            $"The economy's own path breaks the limit on {name}: "
                + $"{subject} is {value}{baseline}{when}, against a limit of {bound}{DescribeArea(limit)}. "
                + $"The limit was checked on straight lines through the caps alone. {Advice()}"
        );
    }

    /// <summary>For a limit on a quantile, what its breach means for the area; empty for any other limit.</summary>
    private string DescribeArea(Limit limit)
    {
        WarmedArea? warmed = WarmedArea.FindBoundedBy(_split.Model, limit);
        if (warmed is null || warmed.Area == limit.Quantity)
        {
            return "";
        }

        ResultRow? area = _split.SeriesOf(warmed.Area, _onOwnPath.Rows).FirstOrDefault(row => row.Year == limit.Year);
        return area is null ? "" : $", so {area.Variable} is {area.Value:G3} and not {warmed.Share.Value:G3}";
    }

    private string Advice()
    {
        if (_split.Coupling.ChecksOwnPath)
        {
            return "Caps bound the path only from above, and the economy stays below some of them. "
                + "Use the study \"optimize\".";
        }

        return _split.EconomySolvesItself
            ? "Remove study.coupling.offset, so that both sides read the same path."
            : "Remove study.coupling.years and study.coupling.offset, for a cap in every period.";
    }
}
