using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>Observed less fitted values, and their derivatives with a column for each parameter.</summary>
internal sealed record LinearizedResiduals(Vector<double> Errors, Matrix<double> Slopes)
{
    public int Count => Errors.Count;

    public double SumOfSquares => Errors.DotProduct(Errors);

    public static LinearizedResiduals Stack(IEnumerable<LinearizedResiduals> parts) =>
        parts.Aggregate(
            (above, below) =>
                new LinearizedResiduals(
                    Vector<double>.Build.Dense([.. above.Errors, .. below.Errors]),
                    above.Slopes.Stack(below.Slopes)
                )
        );

    public static LinearizedResiduals operator +(LinearizedResiduals left, LinearizedResiduals right) =>
        new(left.Errors + right.Errors, left.Slopes + right.Slopes);

    public static LinearizedResiduals operator *(double weight, LinearizedResiduals misfit) =>
        new(weight * misfit.Errors, weight * misfit.Slopes);

    public LinearizedResiduals Rows(int first, int count) =>
        new(Errors.SubVector(first, count), Slopes.SubMatrix(first, count, 0, Slopes.ColumnCount));

    /// <summary>The coordinates along the orthonormal columns of <paramref name="basis"/>.</summary>
    internal LinearizedResiduals Along(Matrix<double> basis) =>
        new(basis.TransposeThisAndMultiply(Errors), basis.TransposeThisAndMultiply(Slopes));
}
