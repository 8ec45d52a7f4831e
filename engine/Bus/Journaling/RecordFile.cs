using System.Buffers.Binary;
using System.Diagnostics;
using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;

namespace CouplingEngine.Bus.Journaling;

/// <summary>
/// A file that only grows, of records <c>[length: 4 bytes][key: 16][checksum: 8][payload]</c>. The first record that is
/// incomplete or fails its checksum ends the file.
/// </summary>
internal sealed class RecordFile(string path) : IDisposable
{
    private const int KeyAt = 4,
        ChecksumAt = 20,
        PayloadAt = 28;

    /// <summary>A killed process loses nothing that was written. A power cut loses at most this much.</summary>
    private static readonly TimeSpan BetweenFlushes = TimeSpan.FromSeconds(5);

    private readonly SafeFileHandle _file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite);
    private long _end,
        _flushed = Stopwatch.GetTimestamp();

    /// <summary>The whole records from the start. Appending continues after the last one enumerated.</summary>
    public IEnumerable<(UInt128 Key, long Position)> Scan()
    {
        for (_end = 0; Read(_end) is var (key, payload); _end += PayloadAt + payload.Length)
        {
            yield return (key, _end);
        }
    }

    public (UInt128 Key, byte[] Payload)? Read(long position)
    {
        Span<byte> head = stackalloc byte[PayloadAt];
        if (
            RandomAccess.Read(_file, head, position) < PayloadAt
            || BinaryPrimitives.ReadInt32LittleEndian(head) is var length
                && (length < 0 || position + PayloadAt + length > RandomAccess.GetLength(_file))
        )
        {
            return null;
        }

        byte[] payload = new byte[length];
        RandomAccess.Read(_file, payload, position + PayloadAt);
        UInt128 key = BinaryPrimitives.ReadUInt128LittleEndian(head[KeyAt..]);
        return Head(key, payload).AsSpan().SequenceEqual(head) ? (key, payload) : null;
    }

    public void Append(UInt128 key, byte[] payload)
    {
        RandomAccess.Write(_file, [Head(key, payload), payload], _end);
        _end += PayloadAt + payload.Length;
        if (Stopwatch.GetElapsedTime(_flushed) > BetweenFlushes)
        {
            RandomAccess.FlushToDisk(_file);
            _flushed = Stopwatch.GetTimestamp();
        }
    }

    /// <summary>Cuts off what follows the last whole record, and returns whether there was anything.</summary>
    public bool DropTornEnd()
    {
        bool isTorn = RandomAccess.GetLength(_file) > _end;
        RandomAccess.SetLength(_file, _end);
        return isTorn;
    }

    public void Dispose() => _file.Dispose();

    private static byte[] Head(UInt128 key, byte[] payload)
    {
        byte[] head = new byte[PayloadAt];
        BinaryPrimitives.WriteInt32LittleEndian(head, payload.Length);
        BinaryPrimitives.WriteUInt128LittleEndian(head.AsSpan(KeyAt), key);
        ulong checksum =
            BinaryPrimitives.ReadUInt64LittleEndian(SHA256.HashData(payload)) ^ (ulong)key ^ (ulong)(key >> 64);
        BinaryPrimitives.WriteUInt64LittleEndian(head.AsSpan(ChecksumAt), checksum);
        return head;
    }
}
