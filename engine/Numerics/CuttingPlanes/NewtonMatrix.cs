using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// The matrix H = AᵀDA + Q of an interior point step. A holds the rows' normals, D is diagonal with dual/slack, and Q
/// is the curvature of the proximal term. H is held as RᵀR, from the QR factorization of √D A stacked on √Q: forming H
/// itself would square a condition number that is already large.
/// </summary>
internal sealed class NewtonMatrix
{
    /// <summary>R.</summary>
    private readonly Matrix<double> _upperTriangle;

    private NewtonMatrix(Matrix<double> upperTriangle) => _upperTriangle = upperTriangle;

    /// <summary>Returns null if the matrix has lost rank to rounding.</summary>
    public static NewtonMatrix? TryFactor(IReadOnlyList<HalfSpace> rows, int dimension, ProximalTerm proximal)
    {
        int height = rows.Count + proximal.Anchor.Length;
        double[] byColumns = new double[height * dimension];
        for (int row = 0; row < rows.Count; row++)
        {
            double scale = Math.Sqrt(rows[row].Dual / rows[row].Slack);
            for (int column = 0; column < dimension; column++)
            {
                byColumns[column * height + row] = scale * rows[row].Normal[column];
            }
        }

        for (int column = 0; column < proximal.Anchor.Length; column++)
        {
            int row = rows.Count + column;
            byColumns[column * height + row] = Math.Sqrt(proximal.Weight);
        }

        try
        {
            // Modified Gram-Schmidt gives as accurate an R as Householder's method, which Math.NET spreads over threads
            // at a loss.
            Matrix<double> stacked = Matrix<double>.Build.Dense(height, dimension, byColumns);
            return new NewtonMatrix(stacked.GramSchmidt().R);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>Returns H⁻¹ times a vector.</summary>
    public double[] Solve(double[] rightHandSide)
    {
        double[] solution = [.. rightHandSide];
        SubstituteForward(solution);
        SubstituteBackward(solution);
        return solution;
    }

    /// <summary>Solves with Rᵀ, in place.</summary>
    private void SubstituteForward(double[] vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            for (int k = 0; k < i; k++)
            {
                vector[i] -= _upperTriangle.At(k, i) * vector[k];
            }

            vector[i] /= _upperTriangle.At(i, i);
        }
    }

    /// <summary>Solves with R, in place.</summary>
    private void SubstituteBackward(double[] vector)
    {
        for (int i = vector.Length - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < vector.Length; k++)
            {
                vector[i] -= _upperTriangle.At(i, k) * vector[k];
            }

            vector[i] /= _upperTriangle.At(i, i);
        }
    }
}
