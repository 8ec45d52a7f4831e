using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CouplingEngine.Core.Running;

/// <summary>An array in which no vector straddles two cache lines. The runtime aligns to 8 bytes only, which doubles the cost of a wide store.</summary>
internal readonly struct AlignedArray<T>
    where T : struct
{
    private readonly T[] _storage;
    private readonly int _length,
        _offset;

    public AlignedArray(int length)
    {
        int size = Unsafe.SizeOf<T>();
        bool isVector = size is 32 or 64 && !RuntimeHelpers.IsReferenceOrContainsReferences<T>();
        (_storage, _length) = (GC.AllocateArray<T>(length + 1, pinned: isVector), length);
        _offset = isVector ? (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_storage, 0) & (size - 1)) : 0;
    }

    public Span<T> Span =>
        MemoryMarshal.CreateSpan(
            ref Unsafe.AddByteOffset(ref MemoryMarshal.GetArrayDataReference(_storage), _offset),
            _length
        );
}
