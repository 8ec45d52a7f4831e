using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// Minimizes the last coordinate within a set of rows by the dual simplex method (Lemke 1954). Where the minimum is not a
/// single point, interior point steps lose the last digits of the duals; those of a vertex are exact to rounding.
/// </summary>
internal sealed class DualSimplex
{
    /// <summary>A row is not exchanged for one that it is this nearly independent of, lest the basis become singular.</summary>
    private const double LeastPivot = 1e-9;

    /// <summary>How far a dual may fall below zero, so that ties can go to the largest pivot (Harris 1973).</summary>
    private const double DualSlack = 1e-15;

    private readonly IReadOnlyList<HalfSpace> _rows;
    private readonly HalfSpace[] _basis;

    /// <summary>The columns of the inverse of the basis: a unit of slack in basic row k moves the vertex by minus edge k.</summary>
    private readonly double[][] _edges;

    /// <param name="basis">As many independent rows as there are coordinates, whose duals are not negative.</param>
    public DualSimplex(IReadOnlyList<HalfSpace> rows, HalfSpace[] basis)
    {
        _rows = rows;
        _basis = basis;
        _edges = BasisMatrix().Inverse().ToColumnArrays();
    }

    /// <summary>Sets the dual of each row. They give a valid bound also if the exchanges run out.</summary>
    /// <param name="tolerance">By how much a row may stay broken.</param>
    public void MinimizeLast(double tolerance)
    {
        int mostExchanges = 5 * _rows.Count;
        for (int exchange = 0; exchange < mostExchanges; exchange++)
        {
            double[] vertex = Vertex();
            HalfSpace? entering = _rows.Except(_basis).MinBy(row => row.SlackAt(vertex));
            if (entering is null || entering.SlackAt(vertex) >= -tolerance || !TryEnter(entering))
            {
                break;
            }
        }

        SetDuals();
    }

    private double DualOf(int place) => Math.Max(0, -_edges[place][^1]);

    private Matrix<double> BasisMatrix() => Matrix<double>.Build.DenseOfRowArrays(_basis.Select(row => row.Normal));

    private double[] Vertex()
    {
        double[] vertex = new double[_basis.Length];

        // The second pass removes the rounding that the edges have gathered.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < _basis.Length; k++)
            {
                TensorPrimitives.MultiplyAdd<double>(_edges[k], _basis[k].SlackAt(vertex), vertex, vertex);
            }
        }

        return vertex;
    }

    /// <summary>Raises a row's dual until that of a basic row is zero, and exchanges the two. Fails if the rows conflict.</summary>
    private bool TryEnter(HalfSpace entering)
    {
        double[] pivots = [.. _edges.Select(edge => TensorPrimitives.Dot<double>(entering.Normal, edge))];
        int[] falling = [.. Enumerable.Range(0, pivots.Length).Where(k => pivots[k] > LeastPivot)];
        if (falling.Length == 0)
        {
            return false;
        }

        double rise = falling.Min(k => (DualOf(k) + DualSlack) / pivots[k]);
        int leaving = falling.Where(k => DualOf(k) / pivots[k] <= rise).MaxBy(k => pivots[k]);
        _basis[leaving] = entering;
        TensorPrimitives.Divide<double>(_edges[leaving], pivots[leaving], _edges[leaving]);
        foreach (int k in Enumerable.Range(0, pivots.Length).Where(k => k != leaving))
        {
            TensorPrimitives.MultiplyAdd<double>(_edges[leaving], -pivots[k], _edges[k], _edges[k]);
        }

        return true;
    }

    /// <summary>From a fresh factorization, which is free of the rounding of the exchanges.</summary>
    private void SetDuals()
    {
        var downward = Vector<double>.Build.Dense(_basis.Length);
        downward[^1] = -1;
        Vector<double> duals = BasisMatrix().Transpose().LU().Solve(downward);
        foreach (HalfSpace row in _rows)
        {
            row.Dual = 0;
        }

        for (int k = 0; k < _basis.Length; k++)
        {
            _basis[k].Dual = Math.Max(0, duals[k]);
        }
    }
}
