using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>The errors of a fit at one point, with their first derivatives.</summary>
/// <param name="Errors">Observed less fitted values.</param>
/// <param name="Slopes">The Jacobian: a row for each error, and a column for each parameter.</param>
internal sealed record LinearizedResiduals(Vector<double> Errors, Matrix<double> Slopes)
{
    public int Count => Errors.Count;

    public double SumOfSquares => Errors.DotProduct(Errors);

    /// <summary>Whether all errors and slopes are finite.</summary>
    public bool IsFinite => double.IsFinite(SumOfSquares + Slopes.ColumnSums().Sum());

    /// <summary>The rows of all parts, one part after another.</summary>
    public static LinearizedResiduals Stack(IEnumerable<LinearizedResiduals> parts) => parts.Aggregate(StackPair);

    public static LinearizedResiduals operator +(LinearizedResiduals left, LinearizedResiduals right) =>
        new(left.Errors + right.Errors, left.Slopes + right.Slopes);

    public static LinearizedResiduals operator *(double weight, LinearizedResiduals residuals) =>
        new(weight * residuals.Errors, weight * residuals.Slopes);

    public LinearizedResiduals Rows(int first, int count) =>
        new(Errors.SubVector(first, count), Slopes.SubMatrix(first, count, 0, Slopes.ColumnCount));

    /// <summary>For each parameter, the Euclidean length of its slopes.</summary>
    public Vector<double> ColumnNorms() => Slopes.ColumnNorms(norm: 2);

    /// <summary>The coordinates along the orthonormal columns of <paramref name="basis"/>.</summary>
    public LinearizedResiduals ProjectOnto(Matrix<double> basis) =>
        new(basis.TransposeThisAndMultiply(Errors), basis.TransposeThisAndMultiply(Slopes));

    /// <summary>The same errors, with the slopes of all other parameters set to zero.</summary>
    public LinearizedResiduals WithOnlySlopesOf(int[] parameters) =>
        new(Errors, Slopes.MapIndexed((_, column, slope) => parameters.Contains(column) ? slope : 0));

    private static LinearizedResiduals StackPair(LinearizedResiduals above, LinearizedResiduals below)
    {
        Vector<double> errors = Vector<double>.Build.Dense([.. above.Errors, .. below.Errors]);
        return new LinearizedResiduals(errors, above.Slopes.Stack(below.Slopes));
    }
}
