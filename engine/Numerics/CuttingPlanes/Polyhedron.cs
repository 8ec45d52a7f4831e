using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>The inequality Normal·y ≤ Limit, with the slack and dual that an interior point gives it.</summary>
internal sealed class HalfSpace(double[] normal, double limit)
{
    public double[] Normal => normal;

    public double Limit { get; set; } = limit;

    public double Weight { get; set; } = 1;

    /// <summary>Zero until the row has taken part in a Newton step.</summary>
    public double Slack { get; set; }

    public double Dual { get; set; }

    public double SlackAt(double[] y) => Limit - TensorPrimitives.Dot<double>(normal, y);
}

/// <summary>
/// Interior points of a set of rows, by primal-dual Newton steps that may start outside it (Goffin and Vial 2002).
/// The rows must bound every coordinate.
/// </summary>
internal sealed class Polyhedron(IReadOnlyList<HalfSpace> rows, double[] start)
{
    private const int MaxSteps = 80;
    private const double ShareOfWayToBoundary = 0.95;
    private const double Centrality = 0.25;

    public double[] Point { get; } = [.. start];

    /// <summary>
    /// Minimizes (proximal/2)|u - anchor|² - Σ weight × ln slack, where u is as many leading coordinates as the anchor has.
    /// Fails if the set is empty or too thin.
    /// </summary>
    public bool TryCenter(double proximal, double[] anchor)
    {
        StartNewRows(proximal, anchor.Length);
        double[] pull = new double[Point.Length];
        for (int step = 0; step < MaxSteps; step++)
        {
            for (int i = 0; i < anchor.Length; i++)
            {
                pull[i] = proximal * (Point[i] - anchor[i]);
            }

            double length = NewtonStep(pull, proximal, anchor.Length, 1);
            if (length == 0)
            {
                return false;
            }

            if (
                length == 1
                && rows.Sum(row => Math.Pow(row.Dual * row.Slack - row.Weight, 2) / row.Weight)
                    < Centrality * Centrality
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Minimizes the last coordinate to within <paramref name="tolerance"/>, following the central path from an interior start.</summary>
    public void MinimizeLast(double tolerance)
    {
        const double PathReduction = 0.15;
        double[] cost = new double[Point.Length];
        cost[^1] = 1;
        foreach (HalfSpace row in rows)
        {
            row.Slack = row.SlackAt(Point);
            row.Dual = 1 / (row.Slack * rows.Count);
        }

        for (int step = 0; step < MaxSteps; step++)
        {
            double gap = rows.Sum(row => row.Dual * row.Slack);
            if (gap < tolerance || NewtonStep(cost, 0, 0, PathReduction * gap / rows.Count) == 0)
            {
                return;
            }
        }
    }

    /// <summary>A new row starts no closer than the width of the old rows' Dikin ellipsoid, however deep it cuts.</summary>
    private void StartNewRows(double proximal, int pulled)
    {
        List<HalfSpace> old = [.. rows.Where(row => row.Slack > 0)];
        Matrix<double>? factor = old.Count > Point.Length ? Factor(old, proximal, pulled) : null;
        foreach (HalfSpace row in rows.Where(row => row.Slack == 0))
        {
            double width = factor is null
                ? 1
                : Math.Sqrt(TensorPrimitives.Dot<double>(row.Normal, Solve(factor, row.Normal)));
            row.Slack = Math.Max(row.SlackAt(Point), width);
            row.Dual = row.Weight / row.Slack;
        }
    }

    /// <summary>Steps toward dual × slack = barrier × weight. Returns the share of the full step taken, or zero on breakdown.</summary>
    private double NewtonStep(double[] gradient, double proximal, int pulled, double barrier)
    {
        if (Factor(rows, proximal, pulled) is not { } factor)
        {
            return 0;
        }

        double[] force = [.. gradient.Select(component => -component)];
        foreach (HalfSpace row in rows)
        {
            double residual = row.SlackAt(Point) - row.Slack;
            TensorPrimitives.MultiplyAdd<double>(
                row.Normal,
                (row.Dual * residual - barrier * row.Weight) / row.Slack,
                force,
                force
            );
        }

        double[] move = Solve(factor, force),
            slackMove = new double[rows.Count],
            dualMove = new double[rows.Count];
        double length = 1;
        for (int k = 0; k < rows.Count; k++)
        {
            HalfSpace row = rows[k];
            slackMove[k] = row.SlackAt(Point) - row.Slack - TensorPrimitives.Dot<double>(row.Normal, move);
            dualMove[k] = (barrier * row.Weight - row.Dual * slackMove[k]) / row.Slack - row.Dual;
            double shrinkage = Math.Max(-slackMove[k] / row.Slack, -dualMove[k] / row.Dual);
            length = Math.Min(length, ShareOfWayToBoundary / Math.Max(shrinkage, ShareOfWayToBoundary));
        }

        if (!(length > 1e-12))
        {
            return 0;
        }

        TensorPrimitives.MultiplyAdd<double>(move, length, Point, Point);
        for (int k = 0; k < rows.Count; k++)
        {
            rows[k].Slack += length * slackMove[k];
            rows[k].Dual += length * dualMove[k];
        }

        return length;
    }

    /// <summary>The triangle R of the Newton matrix R'R. Forming that matrix itself would square a condition number that is already large.</summary>
    private Matrix<double>? Factor(IReadOnlyList<HalfSpace> factored, double proximal, int pulled)
    {
        int height = factored.Count + pulled;
        double[] columns = new double[height * Point.Length];
        for (int k = 0; k < factored.Count; k++)
        {
            double scale = Math.Sqrt(factored[k].Dual / factored[k].Slack);
            for (int i = 0; i < Point.Length; i++)
            {
                columns[i * height + k] = scale * factored[k].Normal[i];
            }
        }

        for (int i = 0; i < pulled; i++)
        {
            columns[i * height + factored.Count + i] = Math.Sqrt(proximal);
        }

        try
        {
            // Modified Gram-Schmidt gives as accurate an R as Householder's method, which Math.NET spreads over threads at a loss.
            return Matrix<double>.Build.Dense(height, Point.Length, columns).GramSchmidt().R;
        }
        catch (ArgumentException)
        {
            // Rank was lost to rounding.
            return null;
        }
    }

    private static double[] Solve(Matrix<double> factor, double[] right)
    {
        double[] x = [.. right];
        for (int i = 0; i < x.Length; i++)
        {
            for (int k = 0; k < i; k++)
            {
                x[i] -= factor.At(k, i) * x[k];
            }

            x[i] /= factor.At(i, i);
        }

        for (int i = x.Length - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < x.Length; k++)
            {
                x[i] -= factor.At(i, k) * x[k];
            }

            x[i] /= factor.At(i, i);
        }

        return x;
    }
}
