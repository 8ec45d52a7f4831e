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
    private const int KeyOffset = 4;
    private const int ChecksumOffset = 20;
    private const int PayloadOffset = 28;

    /// <summary>A killed process loses nothing that was written. A power cut loses at most this much.</summary>
    private static readonly TimeSpan TimeBetweenFlushes = TimeSpan.FromSeconds(5);

    private readonly SafeFileHandle _file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite);

    /// <summary>Where the next record goes.</summary>
    private long _end;

    private long _lastFlushTime = Stopwatch.GetTimestamp();

    /// <summary>The whole records from the start. Appending continues after the last one enumerated.</summary>
    public IEnumerable<(UInt128 Key, long Position)> Scan()
    {
        _end = 0;
        while (Read(_end) is { } record)
        {
            yield return (record.Key, _end);
            _end += PayloadOffset + record.Payload.Length;
        }
    }

    /// <summary>The record that begins at a position; null if it is incomplete or fails its checksum.</summary>
    public (UInt128 Key, byte[] Payload)? Read(long position)
    {
        Span<byte> head = stackalloc byte[PayloadOffset];
        if (RandomAccess.Read(_file, head, position) < PayloadOffset)
        {
            return null;
        }

        int length = BinaryPrimitives.ReadInt32LittleEndian(head);
        if (length < 0 || position + PayloadOffset + length > RandomAccess.GetLength(_file))
        {
            return null;
        }

        byte[] payload = new byte[length];
        RandomAccess.Read(_file, payload, position + PayloadOffset);
        UInt128 key = BinaryPrimitives.ReadUInt128LittleEndian(head[KeyOffset..]);
        bool isIntact = BuildHead(key, payload).AsSpan().SequenceEqual(head);
        return isIntact ? (key, payload) : null;
    }

    public void Append(UInt128 key, byte[] payload)
    {
        RandomAccess.Write(_file, [BuildHead(key, payload), payload], _end);
        _end += PayloadOffset + payload.Length;
        if (Stopwatch.GetElapsedTime(_lastFlushTime) > TimeBetweenFlushes)
        {
            RandomAccess.FlushToDisk(_file);
            _lastFlushTime = Stopwatch.GetTimestamp();
        }
    }

    /// <summary>Removes what follows the last whole record, and returns whether there was anything.</summary>
    public bool DropTornEnd()
    {
        bool isTorn = RandomAccess.GetLength(_file) > _end;
        RandomAccess.SetLength(_file, _end);
        return isTorn;
    }

    public void Dispose() => _file.Dispose();

    private static byte[] BuildHead(UInt128 key, byte[] payload)
    {
        byte[] head = new byte[PayloadOffset];
        BinaryPrimitives.WriteInt32LittleEndian(head, payload.Length);
        BinaryPrimitives.WriteUInt128LittleEndian(head.AsSpan(KeyOffset), key);

        // The checksum covers both halves of the key too.
        ulong payloadHash = BinaryPrimitives.ReadUInt64LittleEndian(SHA256.HashData(payload));
        ulong checksum = payloadHash ^ (ulong)key ^ (ulong)(key >> 64);
        BinaryPrimitives.WriteUInt64LittleEndian(head.AsSpan(ChecksumOffset), checksum);
        return head;
    }
}
