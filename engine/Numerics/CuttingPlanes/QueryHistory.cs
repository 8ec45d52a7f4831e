namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// All answers of the oracle, audited for convexity. The audit compares every tangent with every answer: a tangent to a
/// convex function never lies above it.
/// </summary>
internal sealed class QueryHistory(Box wholeBox, AccpmOptions options)
{
    private readonly List<QueriedPoint> _queries = [];
    private readonly List<Cut> _tangents = [];
    private readonly SortedSet<int> _nonconvexFunctions = [];

    public IReadOnlyList<QueriedPoint> Queries => _queries;

    public bool HasQueriesLeft => _queries.Count < options.MaxQueries;

    /// <summary>The feasible point with the lowest objective, or null while none is known.</summary>
    public QueriedPoint? Best { get; private set; }

    /// <summary>
    /// The functions, numbered as in <see cref="Cut.Function"/>, whose convexity the audit disproved.
    /// </summary>
    public IReadOnlySet<int> NonconvexFunctions => _nonconvexFunctions;

    /// <summary>Whether the problem is declared convex, and the audit has found nothing against that.</summary>
    public bool IsConvex => options.Convex && _nonconvexFunctions.Count == 0;

    /// <summary>The earlier query at exactly this point, if there is one.</summary>
    public QueriedPoint? Find(double[] point) => _queries.Find(query => query.Point.AsSpan().SequenceEqual(point));

    public QueriedPoint Add(double[] point, OracleAnswer answer)
    {
        CheckAnswer(answer, point.Length);
        var query = new QueriedPoint(point, answer);
        List<Cut> newTangents = [.. CutsOf(query)];
        Audit(_tangents, [query]);
        Audit(newTangents, _queries);

        _queries.Add(query);
        _tangents.AddRange(newTangents);
        if (answer.IsFeasible && (Best is null || query.Value < Best.Value))
        {
            Best = query;
        }

        return query;
    }

    /// <summary>
    /// New, unshifted cuts from a query: one for the objective, lowered by its error, and one for each broken limit
    /// that has a slope.
    /// </summary>
    public IEnumerable<Cut> CutsOf(QueriedPoint query)
    {
        OracleAnswer answer = query.Answer;
        if (answer.Objective is { } objective)
        {
            double lowestPossibleValue = objective.Value - answer.ObjectiveError;
            yield return new Cut(Cut.Objective, query.Point, lowestPossibleValue, objective.Gradient);
        }

        foreach (Violation violation in answer.Violations)
        {
            if (wholeBox.HasSlope(violation.Gradient))
            {
                yield return new Cut(violation.Limit, query.Point, violation.Value, violation.Gradient);
            }
        }
    }

    public CutKind KindOf(QueriedPoint query)
    {
        if (query.Answer.IsFeasible)
        {
            return CutKind.Optimality;
        }

        if (CutsOf(query).All(cut => cut.IsObjective))
        {
            return CutKind.Saturated;
        }

        bool isOutsideDomain = query.Answer.Violations.Any(violation => violation.Limit == Violation.Domain);
        return isOutsideDomain ? CutKind.Domain : CutKind.Feasibility;
    }

    private void Audit(List<Cut> tangents, List<QueriedPoint> queries)
    {
        foreach (Cut tangent in tangents)
        {
            if (queries.Exists(query => tangent.OvershootAt(query, options) > 0))
            {
                _nonconvexFunctions.Add(tangent.Function);
            }
        }
    }

    private void CheckAnswer(OracleAnswer answer, int dimension)
    {
        int number = _queries.Count + 1;
        Linearization? objective = answer.Objective;
        if (answer.IsFeasible && objective is null)
        {
            throw new InvalidOperationException(
                $"The answer to query {number} has neither an objective nor a violation."
            );
        }

        bool isObjectiveValid = objective is null || IsValid(objective.Value, objective.Gradient);
        if (!isObjectiveValid || !answer.Violations.All(violation => IsValid(violation.Value, violation.Gradient)))
        {
            throw new InvalidOperationException(
                $"The answer to query {number} needs finite values, and {dimension} finite numbers in each gradient."
            );
        }

        bool IsValid(double value, double[] gradient) =>
            double.IsFinite(value) && gradient.Length == dimension && gradient.All(double.IsFinite);
    }
}
