using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>The space that some vectors span, such as the regressors or the instruments of a fit.</summary>
internal static class Subspace
{
    /// <summary>A vector adds nothing if no more than this share of its length lies outside the basis.</summary>
    private const double DependenceTolerance = 1e-10;

    /// <summary>The second pass removes what rounding left after the first.</summary>
    private const int OrthogonalizationPasses = 2;

    /// <summary>
    /// An orthonormal basis as the columns of a matrix, by the modified Gram-Schmidt process. Unlike a QR
    /// factorization, it drops the vectors that add nothing.
    /// </summary>
    public static Matrix<double> OrthonormalBasis(IEnumerable<Vector<double>> vectors)
    {
        List<Vector<double>> basis = [];
        foreach (Vector<double> vector in vectors)
        {
            Vector<double> remainder = OrthogonalPart(vector, basis);
            if (remainder.L2Norm() > DependenceTolerance * vector.L2Norm())
            {
                basis.Add(remainder.Normalize(p: 2));
            }
        }

        return Matrix<double>.Build.DenseOfColumnVectors(basis);
    }

    private static Vector<double> OrthogonalPart(Vector<double> vector, List<Vector<double>> basis)
    {
        Vector<double> remainder = vector;
        for (int pass = 0; pass < OrthogonalizationPasses; pass++)
        {
            foreach (Vector<double> direction in basis)
            {
                remainder -= remainder.DotProduct(direction) * direction;
            }
        }

        return remainder;
    }
}
