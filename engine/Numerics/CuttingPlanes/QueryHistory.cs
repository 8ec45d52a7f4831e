namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>All that the oracle has said, audited for convexity: every tangent is held against every sample.</summary>
internal sealed class QueryHistory(Box box, AccpmOptions options)
{
    private readonly List<QueriedPoint> _samples = [];
    private readonly List<Cut> _tangents = [];
    private readonly SortedSet<int> _notConvex = [];

    public IReadOnlyList<QueriedPoint> Samples => _samples;

    /// <summary>The feasible sample with the lowest objective.</summary>
    public QueriedPoint? Best { get; private set; }

    /// <summary>The functions whose convexity the audit has disproved.</summary>
    public IReadOnlySet<int> NotConvex => _notConvex;

    public QueriedPoint? Find(double[] point) => _samples.Find(sample => sample.Point.AsSpan().SequenceEqual(point));

    public QueriedPoint Add(double[] point, OracleAnswer answer)
    {
        Check(answer, point.Length);
        var sample = new QueriedPoint(point, answer);
        List<Cut> tangents = [.. CutsOf(sample)];
        _notConvex.UnionWith(_tangents.Where(cut => cut.Overshoot(sample, options) > 0).Select(cut => cut.Function));
        _notConvex.UnionWith(
            tangents.Where(cut => _samples.Exists(old => cut.Overshoot(old, options) > 0)).Select(cut => cut.Function)
        );
        _samples.Add(sample);
        _tangents.AddRange(tangents);
        if (answer.IsFeasible && (Best is null || sample.Value < Best.Value))
        {
            Best = sample;
        }

        return sample;
    }

    public IEnumerable<Cut> CutsOf(QueriedPoint sample)
    {
        if (sample.Answer.Objective is { } objective)
        {
            yield return new Cut(
                Cut.Objective,
                sample.Point,
                objective.Value - sample.Answer.ObjectiveError,
                objective.Gradient
            );
        }

        foreach (Violation violation in sample.Answer.Violations.Where(violation => box.HasSlope(violation.Gradient)))
        {
            yield return new Cut(violation.Limit, sample.Point, violation.Value, violation.Gradient);
        }
    }

    public CutKind KindOf(QueriedPoint sample) =>
        sample.Answer.IsFeasible ? CutKind.Optimality
        : CutsOf(sample).All(cut => cut.IsObjective) ? CutKind.Saturated
        : sample.Answer.Violations.Any(violation => violation.Limit == Violation.Domain) ? CutKind.Domain
        : CutKind.Feasibility;

    private void Check(OracleAnswer answer, int dimension)
    {
        bool IsSound(double value, double[] gradient) =>
            double.IsFinite(value) && gradient.Length == dimension && gradient.All(double.IsFinite);

        if (answer.IsFeasible && answer.Objective is null)
        {
            throw new InvalidOperationException(
                $"The answer to query {_samples.Count + 1} has neither an objective nor a violation."
            );
        }

        if (
            (answer.Objective is { } objective && !IsSound(objective.Value, objective.Gradient))
            || answer.Violations.Any(violation => !IsSound(violation.Value, violation.Gradient))
        )
        {
            throw new InvalidOperationException(
                $"The answer to query {_samples.Count + 1} needs finite values, and {dimension} finite numbers in each gradient."
            );
        }
    }
}
