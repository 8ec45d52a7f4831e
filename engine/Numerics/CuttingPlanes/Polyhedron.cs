using System.Numerics.Tensors;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>The term (Weight/2) |u − Anchor|², where u is as many leading coordinates as the anchor has.</summary>
internal readonly record struct ProximalTerm(double Weight, double[] Anchor)
{
    public static ProximalTerm None => new(Weight: 0, Anchor: []);
}

/// <summary>
/// Finds interior points of a polyhedron by primal-dual Newton steps, which may start outside it (Goffin and Vial
/// 2002). The rows must bound every coordinate, and their slacks and duals are updated in place.
/// </summary>
internal sealed class Polyhedron(IReadOnlyList<HalfSpace> rows, double[] start)
{
    /// <summary>The most Newton steps in one solve. A center usually takes two to four.</summary>
    private const int MaxSteps = 80;

    /// <summary>A step goes at most this share of the way to where a slack or a dual would be zero.</summary>
    private const double FractionToBoundary = 0.95;

    /// <summary>The method has broken down if no more than this share of a step can be taken.</summary>
    private const double MinStepLength = 1e-12;

    /// <summary>
    /// A point counts as the center if its distance from it, in the barrier's own norm, is below this.
    /// </summary>
    private const double CentralityTolerance = 0.25;

    /// <summary>The share of the duality gap at which each step along the central path aims.</summary>
    private const double GapReduction = 0.15;

    public double[] Point { get; } = [.. start];

    /// <summary>
    /// Moves <see cref="Point"/> to the minimum of the proximal term − Σ weight × ln slack. Fails if the polyhedron is
    /// empty or too thin.
    /// </summary>
    public bool TryCenter(ProximalTerm proximal)
    {
        InitializeNewRows(proximal);
        double[] proximalGradient = new double[Point.Length];
        for (int step = 0; step < MaxSteps; step++)
        {
            for (int i = 0; i < proximal.Anchor.Length; i++)
            {
                proximalGradient[i] = proximal.Weight * (Point[i] - proximal.Anchor[i]);
            }

            double stepLength = TakeNewtonStep(proximalGradient, proximal, barrier: 1);
            if (stepLength == 0)
            {
                return false;
            }

            // Only a full step makes the slacks true, and so brings the point inside.
            if (stepLength == 1 && IsCentered())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Follows the central path from an interior start toward the least value of the last coordinate.
    /// </summary>
    /// <param name="tolerance">The duality gap that is small enough.</param>
    public void MinimizeLastCoordinate(double tolerance)
    {
        double[] cost = new double[Point.Length];
        cost[^1] = 1;
        foreach (HalfSpace row in rows)
        {
            row.Slack = row.SlackAt(Point);
            row.Dual = 1 / (row.Slack * rows.Count);
        }

        for (int step = 0; step < MaxSteps; step++)
        {
            double dualityGap = rows.Sum(row => row.Dual * row.Slack);
            if (dualityGap < tolerance)
            {
                return;
            }

            double barrier = GapReduction * dualityGap / rows.Count;
            double stepLength = TakeNewtonStep(cost, ProximalTerm.None, barrier);
            if (stepLength == 0)
            {
                return;
            }
        }
    }

    /// <summary>At the exact center, dual × slack = weight in every row.</summary>
    private bool IsCentered()
    {
        double squaredDistance = rows.Sum(row => Math.Pow(row.Dual * row.Slack - row.Weight, 2) / row.Weight);
        return squaredDistance < CentralityTolerance * CentralityTolerance;
    }

    /// <summary>
    /// However deep a new row cuts, its slack starts at no less than the width of the old rows' Dikin ellipsoid along
    /// its normal.
    /// </summary>
    private void InitializeNewRows(ProximalTerm proximal)
    {
        List<HalfSpace> oldRows = [.. rows.Where(row => row.Slack > 0)];
        bool canBoundAllCoordinates = oldRows.Count > Point.Length;
        NewtonMatrix? ellipsoid = canBoundAllCoordinates
            ? NewtonMatrix.TryFactor(oldRows, Point.Length, proximal)
            : null;
        foreach (HalfSpace row in rows.Where(row => row.Slack == 0))
        {
            double width = 1;
            if (ellipsoid is not null)
            {
                width = Math.Sqrt(TensorPrimitives.Dot<double>(row.Normal, ellipsoid.Solve(row.Normal)));
            }

            row.Slack = Math.Max(row.SlackAt(Point), width);
            row.Dual = row.Weight / row.Slack;
        }
    }

    /// <summary>
    /// Steps toward dual × slack = barrier × weight in every row. Returns the share of the full step that was taken, or
    /// zero on a breakdown.
    /// </summary>
    /// <param name="gradient">The gradient of what is minimized beside the barrier.</param>
    private double TakeNewtonStep(double[] gradient, ProximalTerm proximal, double barrier)
    {
        if (NewtonMatrix.TryFactor(rows, Point.Length, proximal) is not { } matrix)
        {
            return 0;
        }

        double[] pointChange = matrix.Solve(NewtonRightHandSide(gradient, barrier));
        double[] slackChanges = new double[rows.Count];
        double[] dualChanges = new double[rows.Count];
        for (int k = 0; k < rows.Count; k++)
        {
            HalfSpace row = rows[k];
            slackChanges[k] = ResidualOf(row) - TensorPrimitives.Dot<double>(row.Normal, pointChange);
            dualChanges[k] = (barrier * row.Weight - row.Dual * slackChanges[k]) / row.Slack - row.Dual;
        }

        double length = LongestSafeStep(slackChanges, dualChanges);
        if (double.IsNaN(length) || length <= MinStepLength)
        {
            return 0;
        }

        TensorPrimitives.MultiplyAdd<double>(pointChange, length, addend: Point, destination: Point);
        for (int k = 0; k < rows.Count; k++)
        {
            rows[k].Slack += length * slackChanges[k];
            rows[k].Dual += length * dualChanges[k];
        }

        return length;
    }

    /// <summary>By how much a row's true slack exceeds the one that it has been given.</summary>
    private double ResidualOf(HalfSpace row) => row.SlackAt(Point) - row.Slack;

    private double[] NewtonRightHandSide(double[] gradient, double barrier)
    {
        double[] sum = [.. gradient.Select(component => -component)];
        foreach (HalfSpace row in rows)
        {
            double coefficient = (row.Dual * ResidualOf(row) - barrier * row.Weight) / row.Slack;
            TensorPrimitives.MultiplyAdd<double>(row.Normal, coefficient, addend: sum, destination: sum);
        }

        return sum;
    }

    /// <summary>The share of a step, at most 1, that keeps every slack and dual well above zero.</summary>
    private double LongestSafeStep(double[] slackChanges, double[] dualChanges)
    {
        double length = 1;
        for (int k = 0; k < rows.Count; k++)
        {
            double relativeFall = Math.Max(-slackChanges[k] / rows[k].Slack, -dualChanges[k] / rows[k].Dual);
            length = Math.Min(length, FractionToBoundary / Math.Max(relativeFall, FractionToBoundary));
        }

        return length;
    }
}
