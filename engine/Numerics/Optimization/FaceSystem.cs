namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// The small linear system that gives the minimum of a <see cref="QuadraticProgram"/> on one face: with some variables
/// held at a bound, and some constraints tight. By the Woodbury identity its matrix is ZᵀZ + diag(shift). The
/// columns of Z, restricted to the free variables, are the Hessian's positive terms (shift 1), its negative terms
/// (shift -1) and the normals of the tight constraints. In that order it has an LDLᵀ factorization without pivoting.
/// </summary>
internal sealed class FaceSystem(int dimension)
{
    /// <summary>
    /// The relative shift of a normal. It lets a constraint yield a little to a change in its multiplier, so that
    /// dependent or conflicting constraints leave the system regular.
    /// </summary>
    private const double Regularization = 1e-12;

    /// <summary>Keeps the shift of a normal positive even if it has no component along a free variable.</summary>
    private const double MinSquaredLength = 1e-60;

    /// <summary>Keeps the pivot of a negative term away from zero.</summary>
    private const double MaxNegativePivot = -1e-14;

    private readonly List<Column> _columns = [];
    private readonly bool[] _isHeld = new bool[dimension];

    /// <summary>Work space for a column with zeros at the held variables.</summary>
    private readonly double[] _freePart = new double[dimension];

    /// <summary>How many leading columns have their <see cref="Column.Products"/> up to date.</summary>
    private int _multipliedCount;

    /// <summary>How many leading columns have their <see cref="Column.Factors"/> and pivot up to date.</summary>
    private int _factoredCount;

    public int Count => _columns.Count;

    /// <summary>A column of Z, over all variables.</summary>
    public double[] this[int index] => _columns[index].Vector;

    /// <summary>Removes all columns. The variables that are held stay so.</summary>
    public void Clear()
    {
        _columns.Clear();
        InvalidateAll();
    }

    /// <summary>Adds the term sign × vector vectorᵀ of the Hessian.</summary>
    public void AddHessianTerm(double[] vector, int sign) =>
        _columns.Add(new Column(vector, sign, multiplier: 0, rowLength: Count + 1));

    /// <param name="multiplier">The multiplier at which the constraint does not yield at all.</param>
    public void AddNormal(double[] vector, double multiplier) =>
        _columns.Add(new Column(vector, sign: 0, multiplier, rowLength: Count + 1));

    public void RemoveAt(int index)
    {
        _columns.RemoveAt(index);
        for (int k = index; k < _columns.Count; k++)
        {
            // Close the gap that the product with the removed column leaves.
            double[] products = _columns[k].Products;
            Array.Copy(products, sourceIndex: index + 1, products, destinationIndex: index, length: k + 1 - index);
        }

        if (index < _multipliedCount)
        {
            _multipliedCount--;
        }

        _factoredCount = Math.Min(_factoredCount, index);
    }

    /// <summary>
    /// The products are formed anew, as subtracting a variable's share could cancel all their digits.
    /// </summary>
    public void Hold(int variable)
    {
        _isHeld[variable] = true;
        InvalidateAll();
    }

    /// <summary>Frees a held variable, and adds its share to the products.</summary>
    public void Release(int variable)
    {
        _isHeld[variable] = false;
        _factoredCount = 0;
        for (int k = 0; k < _multipliedCount; k++)
        {
            Column column = _columns[k];
            for (int other = 0; other <= k; other++)
            {
                column.Products[other] += column.Vector[variable] * _columns[other].Vector[variable];
            }
        }
    }

    /// <summary>Solves the system in place.</summary>
    /// <param name="vector">On entry the right-hand side, and on return the solution.</param>
    public void Solve(Span<double> vector)
    {
        UpdateProducts();
        UpdateFactors();

        // Forward substitution with L. The term in the multiplier centers the regularization on that multiplier.
        for (int k = 0; k < Count; k++)
        {
            Column column = _columns[k];
            vector[k] += ShiftOf(k) * column.Multiplier - Vectors.Dot(vector[..k], column.Factors);
        }

        for (int k = 0; k < Count; k++)
        {
            vector[k] /= _columns[k].Pivot;
        }

        // Back substitution with Lᵀ.
        for (int k = Count - 1; k > 0; k--)
        {
            Vectors.AddScaled(vector[..k], -vector[k], _columns[k].Factors);
        }
    }

    private void InvalidateAll()
    {
        _multipliedCount = 0;
        _factoredCount = 0;
    }

    private double ShiftOf(int index)
    {
        Column column = _columns[index];
        if (column.Sign != 0)
        {
            return column.Sign;
        }

        // A normal's shift follows its length among the free variables, which may be a tiny part of the whole.
        double squaredLength = column.Products[index];
        return Regularization * (squaredLength + MinSquaredLength);
    }

    private void UpdateProducts()
    {
        while (_multipliedCount < Count)
        {
            ComputeProducts(_multipliedCount);
            _multipliedCount++;
        }
    }

    private void ComputeProducts(int index)
    {
        Column column = _columns[index];
        for (int i = 0; i < dimension; i++)
        {
            _freePart[i] = _isHeld[i] ? 0 : column.Vector[i];
        }

        for (int other = 0; other <= index; other++)
        {
            column.Products[other] = Vectors.Dot(_freePart, _columns[other].Vector);
        }
    }

    private void UpdateFactors()
    {
        while (_factoredCount < Count)
        {
            ComputeFactors(_factoredCount);
            _factoredCount++;
        }
    }

    /// <summary>Computes one row of L D, and from it the row of L and its pivot.</summary>
    private void ComputeFactors(int index)
    {
        Column column = _columns[index];
        double[] row = column.Factors;
        for (int earlier = 0; earlier < index; earlier++)
        {
            row[earlier] = column.Products[earlier] - Vectors.Dot(row.AsSpan(0, earlier), _columns[earlier].Factors);
        }

        double shift = ShiftOf(index);
        double pivot = column.Products[index] + shift;
        for (int earlier = 0; earlier < index; earlier++)
        {
            double factor = row[earlier] / _columns[earlier].Pivot;
            pivot -= factor * row[earlier];
            row[earlier] = factor;
        }

        // Were it not for rounding, a pivot would have the sign of its shift, and a positive one be at least as large.
        column.Pivot = shift > 0 ? Math.Max(pivot, shift) : Math.Min(pivot, MaxNegativePivot);
    }

    /// <summary>A column of Z, with its rows in the lower triangles of ZᵀZ and of the factorization.</summary>
    private sealed class Column(double[] vector, int sign, double multiplier, int rowLength)
    {
        public double[] Vector => vector;

        /// <summary>The sign of a term of the Hessian, or zero for a normal.</summary>
        public int Sign => sign;

        public double Multiplier => multiplier;

        /// <summary>Its row of ZᵀZ: the products with each earlier column and with itself.</summary>
        public double[] Products { get; } = new double[rowLength];

        /// <summary>Its row of L.</summary>
        public double[] Factors { get; } = new double[rowLength];

        /// <summary>Its entry of D.</summary>
        public double Pivot { get; set; }
    }
}
