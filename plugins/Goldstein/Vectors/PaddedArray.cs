using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>Numbers in the order of <see cref="Layout"/>, read and written without bounds checks. Valid while their <see cref="Arena{T}"/> lives.</summary>
internal readonly unsafe struct PaddedArray<T>(double* start)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The lanes that begin at <paramref name="index"/>.</summary>
    public ref T this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref *(T*)(start + index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double One(nint index) => ref start[index];

    /// <summary>The 36 values that begin at <paramref name="index"/>.</summary>
    public Span<double> Columns(nint index) => new(start + index, Mesh.Columns);

    /// <summary>Refreshes the periodic copies in a range of whole rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Wrap(nint first = Layout.First, nint end = Layout.End)
    {
        for (double* row = start + first; row < start + end; row += Layout.Row)
        {
            row[0] = row[Mesh.Columns];
            row[Mesh.Columns + 1] = row[1];
        }
    }

    /// <summary>Zeroes all of a surface field but columns 1 to 36.</summary>
    public void ClearPadding()
    {
        for (double* row = start + Layout.First; row < start + Layout.End; row += Layout.Row)
        {
            row[0] = row[Mesh.Columns + 1] = row[Mesh.Columns + 2] = row[Mesh.Columns + 3] = 0;
        }
    }
}

/// <summary>Owns the pinned, zeroed memory of one model.</summary>
internal sealed unsafe class Arena<T>
    where T : unmanaged, ILanes<T>
{
    private const int CacheLine = 64,
        Margin = 2 * CacheLine / sizeof(double);
    private readonly List<double[]> _blocks = [];

    /// <summary>Starts on a cache line, and may be read one place beyond either end.</summary>
    public PaddedArray<T> Allocate(int length)
    {
        double[] block = GC.AllocateArray<double>(length + 2 * Margin, pinned: true);
        _blocks.Add(block);
        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(block));
        return new((double*)((address + 2 * CacheLine) & -CacheLine));
    }

    public PaddedArray<T> Ocean() => Allocate(Layout.Slab * (Mesh.Rows + 2));

    public PaddedArray<T> Surface() => Allocate(Layout.Row * (Mesh.Rows + 2));

    /// <summary>A surface field with values from <paramref name="firstColumn"/> to 36, and zero around them.</summary>
    public PaddedArray<T> Surface(Func<int, int, double> value, int firstColumn = 1)
    {
        PaddedArray<T> field = Surface();
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            for (int i = firstColumn; i <= Mesh.Columns; i++)
            {
                field.One(Layout.At(i, j)) = value(i, j);
            }
        }

        return field;
    }
}
