using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CouplingEngine.Core.Running;

/// <summary>
/// An array in which no vector straddles two cache lines. The runtime aligns to 8 bytes only, which doubles the cost of
/// a wide store.
/// </summary>
internal readonly struct AlignedArray<T>
    where T : struct
{
    private const int BytesIn256Bits = 32;
    private const int BytesIn512Bits = 64;

    private readonly T[] _storage;
    private readonly int _length;

    /// <summary>The padding between the start of the storage and the first aligned address.</summary>
    private readonly int _byteOffset;

    public AlignedArray(int length)
    {
        int elementSize = Unsafe.SizeOf<T>();
        bool hasVectorSize = elementSize is BytesIn256Bits or BytesIn512Bits;
        bool isVector = hasVectorSize && !RuntimeHelpers.IsReferenceOrContainsReferences<T>();

        // The spare element makes room for the padding, and pinning keeps the address from changing.
        _storage = GC.AllocateArray<T>(length + 1, pinned: isVector);
        _length = length;
        if (isVector)
        {
            // The size is a power of two, so this is the distance to its next multiple.
            nint address = Marshal.UnsafeAddrOfPinnedArrayElement(_storage, index: 0);
            _byteOffset = (int)(-address & (elementSize - 1));
        }
    }

    public Span<T> Span =>
        MemoryMarshal.CreateSpan(
            ref Unsafe.AddByteOffset(ref MemoryMarshal.GetArrayDataReference(_storage), _byteOffset),
            _length
        );
}
