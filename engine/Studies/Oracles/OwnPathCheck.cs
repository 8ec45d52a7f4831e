using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The limits that the economy's own path breaks, although straight lines through the caps meet them.</summary>
internal sealed class OwnPathCheck
{
    /// <summary>The economy's solver meets its caps to about this share, so a smaller excess is no finding.</summary>
    private const double SolverAccuracy = 1e-7;

    private readonly Decomposition _cut;
    private readonly ImpactReply _actual;
    private readonly (Limit Limit, double Excess)[] _broken;

    /// <param name="actual">The impact side's results on the economy's own path.</param>
    public OwnPathCheck(Decomposition cut, ImpactReply actual)
    {
        _cut = cut;
        _actual = actual;
        _broken =
        [
            .. cut.ImpactLimits.Zip(cut.StatedExcess(actual)).Where(limit => limit.Second > Allowance(limit.First)),
        ];
    }

    public bool IsBroken => _broken.Length > 0;

    public IEnumerable<RunWarning> Warnings() =>
        _broken
            .GroupBy(broken => broken.Limit.Quantity)
            .Select(onQuantity =>
            {
                var (worst, excess) = onQuantity.MaxBy(broken => broken.Excess);
                string name = _cut.Model.LabelOf(worst.Quantity);
                string baseline = worst.IsOnLevel ? LimitDescriptions.Baseline(_cut.Model, worst.Quantity) : "";
                string when = LimitDescriptions.When(worst);
                return new RunWarning(
                    $"the economy's own path breaks the limit on {name}",
                    $"The economy's own path breaks the limit on {name}: "
                        + $"{LimitDescriptions.Subject(worst)} is {LimitDescriptions.Amount(worst, worst.ValueAt(excess))}{baseline}{when}, "
                        + $"against a limit of {LimitDescriptions.Amount(worst, worst.Bound)}{AreaIn(worst)}. "
                        + $"The limit was checked on straight lines through the caps alone. {Remedy()}"
                );
            });

    private static double Allowance(Limit limit) => SolverAccuracy * Math.Max(Math.Abs(limit.Bound), 1e-2);

    private string AreaIn(Limit limit)
    {
        if (LimitDescriptions.AreaBoundBy(_cut.Model, limit) is not { } warmed || warmed.Area == limit.Quantity)
        {
            return "";
        }

        ResultRow? area = _cut.SeriesOf(warmed.Area, _actual.Rows).FirstOrDefault(row => row.Year == limit.Year);
        return area is null ? "" : $", so {area.Variable} is {area.Value:G3} and not {warmed.Share.Value:G3}";
    }

    private string Remedy()
    {
        if (_cut.JudgesOwnPath)
        {
            return "Caps bound the path only from above, and the economy stays below some of them. Use the study \"optimize\".";
        }

        return _cut.Given is null
            ? "Remove study.coupling.years and study.coupling.offset, for a cap in every period."
            : "Remove study.coupling.offset, so that both sides read the same path.";
    }
}
