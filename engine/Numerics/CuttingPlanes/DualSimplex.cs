using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// Minimizes the last coordinate subject to some rows (inequalities) by the dual simplex method (Lemke 1954). Where the
/// minimum is not a single point, interior point steps lose the last digits of the duals; those of a vertex are exact
/// to rounding.
/// </summary>
internal sealed class DualSimplex
{
    /// <summary>Rows are not exchanged on a smaller pivot, which would leave the basis nearly singular.</summary>
    private const double MinPivot = 1e-9;

    /// <summary>How far a dual may fall below zero, so that ties can go to the largest pivot (Harris 1973).</summary>
    private const double DualTolerance = 1e-15;

    /// <summary>Ends a solve that cycles among degenerate vertices.</summary>
    private const int MaxExchangesPerRow = 5;

    /// <summary>The second pass removes the rounding that the edges have gathered.</summary>
    private const int VertexPasses = 2;

    private readonly IReadOnlyList<HalfSpace> _rows;

    /// <summary>The rows that are tight at the current vertex.</summary>
    private readonly HalfSpace[] _basis;

    /// <summary>
    /// The columns of the inverse of the basis matrix: a unit of slack in basic row k moves the vertex by minus edge k.
    /// </summary>
    private readonly double[][] _edges;

    /// <param name="basis">As many independent rows as there are coordinates, whose duals are not negative.</param>
    public DualSimplex(IReadOnlyList<HalfSpace> rows, HalfSpace[] basis)
    {
        _rows = rows;
        _basis = basis;
        _edges = BasisMatrix().Inverse().ToColumnArrays();
    }

    /// <summary>Sets the dual of each row. They give a valid bound even if the exchanges run out.</summary>
    /// <param name="tolerance">By how much a row may stay broken.</param>
    public void MinimizeLastCoordinate(double tolerance)
    {
        int maxExchanges = MaxExchangesPerRow * _rows.Count;
        for (int exchange = 0; exchange < maxExchanges; exchange++)
        {
            double[] vertex = CurrentVertex();
            HalfSpace? mostBroken = _rows.Except(_basis).MinBy(row => row.SlackAt(vertex));
            if (mostBroken is null || mostBroken.SlackAt(vertex) >= -tolerance)
            {
                break;
            }

            if (!TryEnterBasis(mostBroken))
            {
                break;
            }
        }

        SetDuals();
    }

    private double DualOfBasicRow(int index) => Math.Max(0, -_edges[index][^1]);

    private Matrix<double> BasisMatrix() => Matrix<double>.Build.DenseOfRowArrays(_basis.Select(row => row.Normal));

    private double[] CurrentVertex()
    {
        double[] vertex = new double[_basis.Length];
        for (int pass = 0; pass < VertexPasses; pass++)
        {
            for (int k = 0; k < _basis.Length; k++)
            {
                double slack = _basis[k].SlackAt(vertex);
                TensorPrimitives.MultiplyAdd<double>(_edges[k], slack, addend: vertex, destination: vertex);
            }
        }

        return vertex;
    }

    /// <summary>
    /// Raises a row's dual until that of a basic row is zero, and exchanges the two. Fails if no basic dual falls,
    /// which means that the rows conflict.
    /// </summary>
    private bool TryEnterBasis(HalfSpace entering)
    {
        double[] pivots = [.. _edges.Select(edge => TensorPrimitives.Dot<double>(entering.Normal, edge))];
        int[] candidates = [.. Enumerable.Range(0, pivots.Length).Where(k => pivots[k] > MinPivot)];
        if (candidates.Length == 0)
        {
            return false;
        }

        int leaving = ChooseLeavingRow(candidates, pivots);
        _basis[leaving] = entering;
        UpdateEdges(leaving, pivots);
        return true;
    }

    /// <summary>
    /// Harris's ratio test: of the duals that reach zero about first, the one with the largest pivot.
    /// </summary>
    private int ChooseLeavingRow(int[] candidates, double[] pivots)
    {
        double maxRatio = candidates.Min(k => (DualOfBasicRow(k) + DualTolerance) / pivots[k]);
        IEnumerable<int> tied = candidates.Where(k => DualOfBasicRow(k) / pivots[k] <= maxRatio);
        return tied.MaxBy(k => pivots[k]);
    }

    /// <summary>One step of Gauss-Jordan elimination on the inverse of the basis matrix.</summary>
    private void UpdateEdges(int exchanged, double[] pivots)
    {
        double[] pivotEdge = _edges[exchanged];
        TensorPrimitives.Divide<double>(pivotEdge, pivots[exchanged], destination: pivotEdge);
        for (int k = 0; k < _edges.Length; k++)
        {
            if (k != exchanged)
            {
                TensorPrimitives.MultiplyAdd<double>(pivotEdge, -pivots[k], addend: _edges[k], destination: _edges[k]);
            }
        }
    }

    /// <summary>Uses a fresh factorization, which is free of the rounding of the exchanges.</summary>
    private void SetDuals()
    {
        var negativeCost = Vector<double>.Build.Dense(_basis.Length);
        negativeCost[^1] = -1;
        Vector<double> basicDuals = BasisMatrix().Transpose().LU().Solve(negativeCost);

        foreach (HalfSpace row in _rows)
        {
            row.Dual = 0;
        }

        for (int k = 0; k < _basis.Length; k++)
        {
            _basis[k].Dual = Math.Max(0, basicDuals[k]);
        }
    }
}
