using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

internal static class Subspace
{
    /// <summary>An orthonormal basis of what some vectors span, by Gram-Schmidt. Unlike a QR factorization, it drops those that add nothing.</summary>
    public static Matrix<double> Basis(IEnumerable<Vector<double>> vectors)
    {
        List<Vector<double>> basis = [];
        foreach (Vector<double> vector in vectors)
        {
            // The second pass removes what rounding left of the first.
            Vector<double> rest = basis
                .Concat(basis)
                .Aggregate(vector, (left, known) => left - left.DotProduct(known) * known);
            if (rest.L2Norm() > 1e-10 * vector.L2Norm())
            {
                basis.Add(rest.Normalize(2));
            }
        }

        return Matrix<double>.Build.DenseOfColumnVectors(basis);
    }
}
