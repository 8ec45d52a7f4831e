using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// The wet corners of one row, and the inverse of their block once the rows to the south are eliminated.
/// </summary>
internal sealed class CornerRow<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Their places in a surface field.</summary>
    public readonly int[] Corners;

    public readonly VorticityStencil[] Stencils;

    /// <summary>Column by column, each padded to whole vectors.</summary>
    private readonly PaddedArray<T> _inverse;
    private readonly int _stride;

    public CornerRow(Arena<T> arena, FixedFields earth, int j, CornerRow<T>? south)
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
                    block[m, n] -= weight.South * south.Inverse(below[m], below[n]) * south.Stencils[below[n]].North;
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
        nint stride = _stride;
        nint size = Corners.Length;
        for (nint m = 0; m < stride; m += T.Count)
        {
            T sum = 0;
            nint entry = m;
            for (nint n = 0; n < size; n++, entry += stride)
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
