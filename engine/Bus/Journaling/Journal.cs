using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using CouplingEngine.Core;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Results;
using Serilog;

namespace CouplingEngine.Bus.Journaling;

/// <summary>
/// The finished work of a run, by a hash of what was asked. A resumed run starts from the beginning and asks the same
/// questions, so it needs no other state. The first record is the run's identity as JSON. Any thread may call it.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const string FileName = "journal.bin";
    private const string SetAsideName = "journal-earlier.bin";
    private const int Version = 1;

    private readonly string _path;
    private readonly RunIdentity _identity;

    /// <summary>Where in the file each record of earlier attempts begins, by its key.</summary>
    private readonly Dictionary<UInt128, long> _earlier = [];

    private readonly Lock _lock = new();
    private RecordFile? _file;

    private Journal(string folder, RunIdentity identity)
    {
        _path = Path.Combine(folder, FileName);
        _identity = identity;
    }

    /// <summary>Whether it holds anything that a resumed run would be spared.</summary>
    public bool HasWork => _file is not null;

    /// <summary>
    /// An empty journal. That of an unfinished run is set aside, in case it was only --resume that was forgotten.
    /// </summary>
    public static Journal Start(string folder, RunIdentity identity)
    {
        var journal = new Journal(folder, identity);
        if (File.Exists(journal._path))
        {
            File.Move(journal._path, Path.Combine(folder, SetAsideName), overwrite: true);
            Log.Warning(
                "{Folder} holds an unfinished run, and this one starts anew. "
                    + "To continue that one, stop and repeat it with --resume",
                folder
            );
        }

        return journal;
    }

    /// <summary>
    /// The journal of this same run, with the most work if there are two; null if the folder has none.
    /// </summary>
    /// <exception cref="InputException">The folder's journal is of a run that differs.</exception>
    public static Journal? Resume(string folder, RunIdentity identity)
    {
        StoredJournal[] stored = [.. FindStored(folder)];
        if (stored.Length == 0)
        {
            return null;
        }

        var ofThisRun = stored.Where(journal => identity.ChangeSince(journal.Identity) is null);
        FileInfo? longest = ofThisRun.Select(journal => journal.File).MaxBy(file => file.Length);
        if (longest is null)
        {
            throw Refusal(folder, identity.ChangeSince(stored[0].Identity)!);
        }

        var resumed = new Journal(folder, identity);
        if (longest.Name == SetAsideName)
        {
            resumed.SwapWith(longest.FullName);
        }

        resumed.Load();
        return resumed;
    }

    public static InputException Refusal(string folder, string change) =>
        new($"Cannot resume the run in {folder}: {change}. Undo that change, or leave out --resume to start anew.");

    /// <summary>The key of a piece of work: a hash of its name and of the payload of its request.</summary>
    public static UInt128 KeyOf(string name, ReadOnlySpan<byte> payload)
    {
        byte[] nameAndPayload = [.. Encoding.UTF8.GetBytes(name), 0, .. SHA256.HashData(payload)];
        return BinaryPrimitives.ReadUInt128LittleEndian(SHA256.HashData(nameAndPayload));
    }

    /// <summary>What an earlier attempt stored under a key.</summary>
    public byte[]? Find(UInt128 key)
    {
        lock (_lock)
        {
            return _earlier.TryGetValue(key, out long position) ? _file?.Read(position)?.Payload : null;
        }
    }

    /// <exception cref="RunException">The disk is full.</exception>
    public void Add(UInt128 key, byte[] answer)
    {
        lock (_lock)
        {
            try
            {
                if (_file is null)
                {
                    _file = new RecordFile(_path);
                    WriteIdentity(_file);
                }

                _file.Append(key, answer);
            }
            catch (Exception error)
                when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
            {
                string cause =
                    error is ArgumentOutOfRangeException
                        ? "it has reached the largest size allowed"
                        : error.Message.TrimEnd('.');
                throw new RunException(
                    $"Cannot write the journal {_path}: {cause}. Make room, and continue with --resume.",
                    error
                );
            }
        }
    }

    /// <summary>Removes the journals of this run, once its results are safely written.</summary>
    public void Discard()
    {
        Dispose();
        File.Delete(_path);
        string setAside = Path.Combine(Path.GetDirectoryName(_path)!, SetAsideName);
        if (!File.Exists(setAside))
        {
            return;
        }

        RunIdentity? earlier = IdentityIn(setAside);
        bool isOfAnotherRun = earlier is not null && _identity.ChangeSince(earlier) is not null;
        if (!isOfAnotherRun)
        {
            File.Delete(setAside);
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _file?.Dispose();
        }
    }

    private static IEnumerable<StoredJournal> FindStored(string folder)
    {
        foreach (string name in new[] { FileName, SetAsideName })
        {
            var file = new FileInfo(Path.Combine(folder, name));
            if (file.Exists && IdentityIn(file.FullName) is { } identity)
            {
                yield return new StoredJournal(file, identity);
            }
        }
    }

    /// <summary>Null where the run was stopped before even that record was whole.</summary>
    private static RunIdentity? IdentityIn(string path)
    {
        using var file = new RecordFile(path);
        if (file.Read(position: 0) is not { } first)
        {
            return null;
        }

        ConfigNode record = ConfigParser.Parse(Encoding.UTF8.GetString(first.Payload), new Origin(path));
        FormatVersion.Check(record, Version);
        return new RunIdentity(record);
    }

    private void Load()
    {
        _file = new RecordFile(_path);
        foreach (var (key, position) in _file.Scan().Skip(1))
        {
            _earlier[key] = position;
        }

        string torn = _file.DropTornEnd() ? "; a torn last record is dropped" : "";
        Log.Information("Resuming with {Count} finished pieces of work{Torn}", _earlier.Count, torn);
    }

    /// <summary>Begins the file anew, with the record that says which run it is of.</summary>
    private void WriteIdentity(RecordFile file)
    {
        ConfigNode record = _identity.Record.With("version", ConfigNode.Of(Version, _identity.Record.Origin));
        file.DropTornEnd();
        file.Append(key: 0, Encoding.UTF8.GetBytes(record.ToString()));
    }

    /// <summary>Makes another file this journal's, and puts this one's, if there is one, in its place.</summary>
    private void SwapWith(string other)
    {
        string temporary = _path + ".swap";
        File.Move(other, temporary, overwrite: true);
        if (File.Exists(_path))
        {
            File.Move(_path, other);
        }

        File.Move(temporary, _path);
    }

    private sealed record StoredJournal(FileInfo File, RunIdentity Identity);
}
