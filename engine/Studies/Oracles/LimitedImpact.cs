using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>An impact with its upper or its lower limits, and how near the answer comes to them.</summary>
internal sealed class LimitedImpact
{
    private readonly Decomposition _split;

    /// <summary>The limits of one sign on the level of one quantity.</summary>
    private readonly Limit[] _limits;

    /// <summary>The warmed area that the limits bound, if any. It is shown in place of a limited quantile.</summary>
    private readonly WarmedArea? _warmed;

    private readonly ResultRow? _extremeOnCheckedPath;
    private readonly ResultRow? _extremeOnOwnPath;

    private LimitedImpact(Decomposition split, Limit[] limits, CappedOptimum optimum)
    {
        _split = split;
        _limits = limits;
        _warmed = WarmedArea.FindBoundedBy(split.Model, limits.MaxBy(limit => limit.Bound)!);
        _extremeOnCheckedPath = FindExtreme(optimum.OnCheckedPath);
        _extremeOnOwnPath = FindExtreme(optimum.OnOwnPath);
    }

    private Limit FirstLimit => _limits[0];

    public static LimitedImpact[] FindAll(Decomposition split, CappedOptimum optimum)
    {
        IEnumerable<Limit> onLevels = split.ImpactLimits.Where(limit => limit.IsOnLevel);
        var byImpact = onLevels.GroupBy(limit => (limit.Quantity, limit.Sign));
        return [.. byImpact.Select(limits => new LimitedImpact(split, [.. limits], optimum))];
    }

    /// <summary>
    /// The impact where it comes nearest to its limit; on the economy's own path too if that breaks a limit.
    /// </summary>
    public List<ResultRow> Headline(bool ownPathBreaksLimit, StudyContext context)
    {
        if (_extremeOnCheckedPath is null || _extremeOnOwnPath is null)
        {
            return [];
        }

        if (!ownPathBreaksLimit)
        {
            return [AsFigure(_extremeOnCheckedPath, remark: "", context)];
        }

        ResultRow throughCaps = AsFigure(_extremeOnCheckedPath, ", through the caps", context);
        ResultRow onOwnPath = AsFigure(_extremeOnOwnPath, ", on the policy's own path", context);
        return [throughCaps, onOwnPath with { Variable = onOwnPath.Variable + OracleReport.OwnPathSuffix }];
    }

    /// <summary>
    /// The same as a clause after a semicolon; empty if the impact side does not report the quantity.
    /// </summary>
    public string Describe(bool ownPathBreaksLimit)
    {
        if (_extremeOnCheckedPath is null || _extremeOnOwnPath is null)
        {
            return "";
        }

        string subject = _warmed is null ? FirstLimit.Quantity.Name : "the share";
        string extremeVerb = FirstLimit.IsUpper ? "peaks at" : "falls to";
        string verb = _limits.Length == 1 ? "is" : extremeVerb;
        string onOwnPath = Amount(_extremeOnOwnPath);
        if (!ownPathBreaksLimit)
        {
            return $"; under that policy {subject} {verb} {onOwnPath}";
        }

        string throughCaps = Amount(_extremeOnCheckedPath);
        return $"; {subject} {verb} {throughCaps} on straight lines through the caps, "
            + $"but {onOwnPath} on the policy's own path";
    }

    /// <summary>The most extreme value in the years of the limits.</summary>
    private ResultRow? FindExtreme(ImpactReply impacts)
    {
        ResultRow[] series = _split.SeriesOf(_warmed?.Area ?? FirstLimit.Quantity, impacts.Rows);
        var inLimitedYears = series.Where(row => _limits.Any(limit => limit.Year == row.Year));
        return inLimitedYears.MaxBy(row => FirstLimit.Sign * row.Value);
    }

    private ResultRow AsFigure(ResultRow row, string remark, StudyContext context)
    {
        ResultRow figure = _warmed is null ? row : ShareFigure.ForHeadline(row, context);
        return figure with { Label = Caption(row) + remark };
    }

    private string Caption(ResultRow row)
    {
        string subject = _warmed is null
            ? row.Variable.Replace('_', ' ') + LimitDescriptions.Baseline(_split.Model, FirstLimit.Quantity)
            : LimitDescriptions.WarmedShare(_split.Model, _warmed);
        if (row.Year is null)
        {
            return subject;
        }

        string extreme = FirstLimit.IsUpper ? "highest" : "lowest";
        return _limits.Length == 1 ? $"{subject}, in {row.Year}" : $"{extreme} {subject}, in {row.Year}";
    }

    private string Amount(ResultRow row) =>
        _warmed is null
            ? LimitDescriptions.Amount(FirstLimit, row.Value, digits: 4)
            : LimitDescriptions.Percent(row.Value);
}
