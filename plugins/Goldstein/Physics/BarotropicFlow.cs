using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// The streamfunction of the depth-mean flow, from the vorticity balance and the condition that pressure is single-valued
/// around Antarctica. It is zero on all other land.
/// </summary>
/// <remarks>
/// A row of corners couples only to the rows beside it, so the matrix is block tridiagonal. Each block's Schur complement is
/// inverted once, and a solve is two dense products for each row, which vectorize where a banded substitution would not.
/// </remarks>
internal sealed class BarotropicFlow<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>On north-eastern corners, in m³/s.</summary>
    public readonly PaddedArray<T> Streamfunction;

    private const int FirstPathCorner = (Geography.CircumpolarRow - 1) * Row,
        PathCorners = 2 * Row;

    private readonly CornerRow[] _rows;
    private readonly PaddedArray<T> _forcing,
        _islandMode,
        _right,
        _product;
    private readonly double[] _pathWeights;
    private readonly double _islandCirculation;

    public BarotropicFlow(Arena<T> arena, FixedFields earth)
    {
        (Streamfunction, _forcing, _right, _product) = (
            arena.Surface(),
            arena.Surface(),
            arena.Allocate(Row),
            arena.Allocate(Row)
        );
        _rows = new CornerRow[Mesh.Rows - 1];
        for (int j = 1; j < Mesh.Rows; j++)
        {
            _rows[j - 1] = new CornerRow(arena, earth, j, j > 1 ? _rows[j - 2] : null);
        }

        _pathWeights =
        [
            .. Enumerable
                .Range(FirstPathCorner, PathCorners)
                .Select(c => VorticityStencil.AroundAntarctica(earth, (i, j) => At(i, j) == c ? 1 : 0)),
        ];

        // The flow without any force, when Antarctica's streamfunction is 1.
        double Island(int i, int j) => earth.Geography.IsAntarcticCorner(i, j) ? 1 : 0;
        foreach (
            var (i, j) in Mesh.All.Where(corner =>
                corner.J <= Geography.CircumpolarRow && earth.Geography.IsWetCorner(corner.I, corner.J)
            )
        )
        {
            var weight = VorticityStencil.At(earth, i, j);
            _forcing.One(At(i, j)) = -(
                weight.West * Island(i - 1, j)
                + weight.East * Island(i + 1, j)
                + weight.South * Island(i, j - 1)
                + weight.North * Island(i, j + 1)
            );
        }

        SolveWithFixedCoasts();
        _islandMode = arena.Surface((i, j) => Streamfunction.One(At(i, j)) + Island(i, j));
        _islandCirculation = Circulation(_islandMode);
    }

    /// <summary>Eastward through Drake Passage, in m³/s.</summary>
    public double DrakeTransport { get; set; }

    /// <summary>Finds the streamfunction for the <see cref="BaroclinicFlow{T}.Work"/> on east and north faces.</summary>
    [MethodImpl(Kernel.Options)]
    public void Solve(PaddedArray<T> east, PaddedArray<T> north)
    {
        for (nint c = First; c < End; c += T.Count)
        {
            _forcing[c] = north[c + 1] - north[c] + east[c] - east[c + Row];
        }

        SolveWithFixedCoasts();
        double imbalance = Circulation(Streamfunction);
        for (int i = 1; i <= Mesh.Columns; i++)
        {
            imbalance -= east.One(At(i, Geography.CircumpolarRow));
        }

        T drake = DrakeTransport = -imbalance / _islandCirculation;
        for (nint c = First; c < End; c += T.Count)
        {
            Streamfunction[c] += drake * _islandMode[c];
        }

        Streamfunction.Wrap();
    }

    private double Circulation(PaddedArray<T> psi)
    {
        double sum = 0;
        for (int n = 0; n < PathCorners; n++)
        {
            sum += _pathWeights[n] * psi.One(FirstPathCorner + n);
        }

        return sum;
    }

    [MethodImpl(Kernel.Options)]
    private void SolveWithFixedCoasts()
    {
        PaddedArray<T> psi = Streamfunction,
            right = _right,
            product = _product,
            forcing = _forcing;
        for (nint c = First; c < End; c += T.Count)
        {
            psi[c] = 0;
        }

        foreach (CornerRow row in _rows)
        {
            int[] corners = row.Corners;
            for (int n = 0; n < corners.Length; n++)
            {
                right.One(n) = forcing.One(corners[n]) - row.Stencils[n].South * psi.One(corners[n] - Row);
            }

            row.ApplyInverse(right, product);
            for (int n = 0; n < corners.Length; n++)
            {
                psi.One(corners[n]) = product.One(n);
            }
        }

        for (int j = _rows.Length - 1; j >= 0; j--)
        {
            CornerRow row = _rows[j];
            int[] corners = row.Corners;
            for (int n = 0; n < corners.Length; n++)
            {
                right.One(n) = row.Stencils[n].North * psi.One(corners[n] + Row);
            }

            row.ApplyInverse(right, product);
            for (int n = 0; n < corners.Length; n++)
            {
                psi.One(corners[n]) -= product.One(n);
            }
        }
    }

    /// <summary>The wet corners of one row, and the inverse of their block once the rows to the south are eliminated.</summary>
    private sealed class CornerRow
    {
        public readonly int[] Corners;
        public readonly VorticityStencil[] Stencils;

        /// <summary>Column by column, each padded to whole vectors.</summary>
        private readonly PaddedArray<T> _inverse;
        private readonly int _stride;

        public CornerRow(Arena<T> arena, FixedFields earth, int j, CornerRow? south)
        {
            int[] columns = [.. Enumerable.Range(1, Mesh.Columns).Where(i => earth.Geography.IsWetCorner(i, j))];
            int size = columns.Length;
            Corners = Array.ConvertAll(columns, i => At(i, j));
            Stencils = Array.ConvertAll(columns, i => VorticityStencil.At(earth, i, j));
            int[] below = Array.ConvertAll(Corners, c => Array.IndexOf(south?.Corners ?? [], c - Row));

            var block = new double[size, size];
            for (int m = 0; m < size; m++)
            {
                for (int n = 0; n < size; n++)
                {
                    VorticityStencil weight = Stencils[m];
                    block[m, n] = Mesh.Wrap(columns[n] - columns[m]) switch
                    {
                        Mesh.Columns => weight.Center,
                        1 => weight.East,
                        Mesh.Columns - 1 => weight.West,
                        _ => 0,
                    };
                    if (south is not null && below[m] >= 0 && below[n] >= 0)
                    {
                        block[m, n] -=
                            weight.South * south.Inverse(below[m], below[n]) * south.Stencils[below[n]].North;
                    }
                }
            }

            _stride = (size + T.Count - 1) / T.Count * T.Count;
            _inverse = arena.Allocate(size * _stride);
            Invert(block);
        }

        [MethodImpl(Kernel.Options)]
        public void ApplyInverse(PaddedArray<T> right, PaddedArray<T> product)
        {
            PaddedArray<T> inverse = _inverse;
            nint stride = _stride,
                size = Corners.Length;
            for (nint m = 0; m < stride; m += T.Count)
            {
                T sum = 0;
                for (nint n = 0, entry = m; n < size; n++, entry += stride)
                {
                    sum += inverse[entry] * right.One(n);
                }

                product[m] = sum;
            }
        }

        private ref double Inverse(int m, int n) => ref _inverse.One(n * _stride + m);

        /// <summary>Gauss-Jordan elimination. The drag keeps the pivots away from zero.</summary>
        private void Invert(double[,] block)
        {
            int size = Corners.Length;
            for (int m = 0; m < size; m++)
            {
                Inverse(m, m) = 1;
            }

            for (int pivot = 0; pivot < size; pivot++)
            {
                for (int m = 0; m < size; m++)
                {
                    double factor = m == pivot ? 0 : block[m, pivot] / block[pivot, pivot];
                    for (int n = 0; n < size; n++)
                    {
                        block[m, n] -= factor * block[pivot, n];
                        Inverse(m, n) -= factor * Inverse(pivot, n);
                    }
                }
            }

            for (int m = 0; m < size; m++)
            {
                for (int n = 0; n < size; n++)
                {
                    Inverse(m, n) /= block[m, m];
                }
            }
        }
    }
}
