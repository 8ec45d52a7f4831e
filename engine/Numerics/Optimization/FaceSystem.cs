namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// The small linear system of a quadratic program with some variables held and some constraints tight. By Woodbury's identity
/// its matrix is Z'Z + diag(shift), where the columns of Z, restricted to the free variables, are the Hessian's gains (shift 1),
/// its losses (shift -1) and the tight normals. In that order it has an LDL' factorization without pivoting.
/// </summary>
internal sealed class FaceSystem(int dimension)
{
    /// <summary>Lets a constraint yield a little to a change in its multiplier, so that dependent or conflicting ones leave the system regular.</summary>
    private const double Compliance = 1e-12;

    private readonly List<Column> _columns = [];
    private readonly bool[] _held = new bool[dimension];
    private readonly double[] _masked = new double[dimension];

    // How many leading columns have their products, and their factors, up to date.
    private int _multiplied,
        _factored;

    public int Count => _columns.Count;

    public double[] this[int index] => _columns[index].Vector;

    public void Clear()
    {
        _columns.Clear();
        _multiplied = _factored = 0;
    }

    public void AddCurvature(double[] vector, int sign) => _columns.Add(new Column(vector, sign, 0, Count + 1));

    /// <param name="multiplier">The multiplier at which the constraint does not yield at all.</param>
    public void AddNormal(double[] vector, double multiplier) =>
        _columns.Add(new Column(vector, 0, multiplier, Count + 1));

    public void RemoveAt(int index)
    {
        _columns.RemoveAt(index);
        for (int k = index; k < _columns.Count; k++)
        {
            Array.Copy(_columns[k].Products, index + 1, _columns[k].Products, index, k + 1 - index);
        }

        _multiplied -= index < _multiplied ? 1 : 0;
        _factored = Math.Min(_factored, index);
    }

    /// <summary>The products are formed anew, as subtracting a variable's share could cancel all their digits.</summary>
    public void Hold(int variable)
    {
        _held[variable] = true;
        _multiplied = _factored = 0;
    }

    public void Release(int variable)
    {
        _held[variable] = false;
        _factored = 0;
        for (int k = 0; k < _multiplied; k++)
        {
            Column column = _columns[k];
            for (int l = 0; l <= k; l++)
            {
                column.Products[l] += column.Vector[variable] * _columns[l].Vector[variable];
            }
        }
    }

    /// <summary>Overwrites the right-hand side with the solution.</summary>
    public void Solve(Span<double> right)
    {
        Multiply();
        Factor();
        for (int k = 0; k < Count; k++)
        {
            right[k] += Shift(k) * _columns[k].Multiplier - Vectors.Dot(right[..k], _columns[k].Factors);
        }

        for (int k = 0; k < Count; k++)
        {
            right[k] /= _columns[k].Pivot;
        }

        for (int k = Count - 1; k > 0; k--)
        {
            Vectors.AddScaled(right[..k], -right[k], _columns[k].Factors);
        }
    }

    /// <summary>A normal's compliance follows its length among the free variables, which may be a tiny part of the whole.</summary>
    private double Shift(int k) =>
        _columns[k].Sign != 0 ? _columns[k].Sign : Compliance * (_columns[k].Products[k] + 1e-60);

    private void Multiply()
    {
        for (; _multiplied < Count; _multiplied++)
        {
            Column column = _columns[_multiplied];
            for (int i = 0; i < dimension; i++)
            {
                _masked[i] = _held[i] ? 0 : column.Vector[i];
            }

            for (int l = 0; l <= _multiplied; l++)
            {
                column.Products[l] = Vectors.Dot(_masked, _columns[l].Vector);
            }
        }
    }

    private void Factor()
    {
        for (; _factored < Count; _factored++)
        {
            Column column = _columns[_factored];
            double[] factors = column.Factors;
            for (int l = 0; l < _factored; l++)
            {
                factors[l] = column.Products[l] - Vectors.Dot(factors.AsSpan(0, l), _columns[l].Factors);
            }

            double shift = Shift(_factored),
                pivot = column.Products[_factored] + shift;
            for (int l = 0; l < _factored; l++)
            {
                double factor = factors[l] / _columns[l].Pivot;
                pivot -= factor * factors[l];
                factors[l] = factor;
            }

            // A pivot has the sign of its shift, and a positive one is at least as large, but for rounding.
            column.Pivot = shift > 0 ? Math.Max(pivot, shift) : Math.Min(pivot, -1e-14);
        }
    }

    private sealed class Column(double[] vector, int sign, double multiplier, int length)
    {
        public double[] Vector => vector;

        public int Sign => sign;

        public double Multiplier => multiplier;

        public double[] Products { get; } = new double[length];

        public double[] Factors { get; } = new double[length];

        public double Pivot { get; set; }
    }
}
