using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>Owns the pinned, zeroed memory of one model.</summary>
internal sealed unsafe class Arena<T>
    where T : unmanaged, ILanes<T>
{
    private const int CacheLine = 64;
    private const int Margin = 2 * CacheLine / sizeof(double);
    private readonly List<double[]> _blocks = [];

    /// <summary>Starts on a cache line, and may be read one place beyond either end.</summary>
    public PaddedArray<T> Allocate(int length)
    {
        double[] block = GC.AllocateArray<double>(length + 2 * Margin, pinned: true);
        _blocks.Add(block);
        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(block));
        nint alignedStart = (address + 2 * CacheLine) & -CacheLine;
        return new PaddedArray<T>((double*)alignedStart);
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
