using System.Runtime.CompilerServices;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>
/// Numbers in the order of <see cref="Layout"/>, read and written without bounds checks. Valid while their
/// <see cref="Arena{T}"/> lives.
/// </summary>
internal readonly unsafe struct PaddedArray<T>(double* start)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The lanes that begin at <paramref name="index"/>.</summary>
    public ref T this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref *(T*)(start + index);
    }

    /// <summary>The one number at <paramref name="index"/>.</summary>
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
            row[0] = 0;
            row[Mesh.Columns + 1] = 0;
            row[Mesh.Columns + 2] = 0;
            row[Mesh.Columns + 3] = 0;
        }
    }
}
