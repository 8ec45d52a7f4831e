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
    private readonly Dictionary<UInt128, long> _earlier = [];
    private readonly Lock _lock = new();
    private RecordFile? _file;

    private Journal(string folder, RunIdentity identity) =>
        (_path, _identity) = (Path.Combine(folder, FileName), identity);

    /// <summary>Whether it holds anything that a resumed run would be spared.</summary>
    public bool HasWork => _file is not null;

    /// <summary>An empty journal. That of an unfinished run is set aside, in case it was only --resume that was forgotten.</summary>
    public static Journal Start(string folder, RunIdentity identity)
    {
        var journal = new Journal(folder, identity);
        if (File.Exists(journal._path))
        {
            File.Move(journal._path, Path.Combine(folder, SetAsideName), overwrite: true);
            Log.Warning(
                "{Folder} holds an unfinished run, and this one starts anew. To continue that one, stop and repeat it with --resume",
                folder
            );
        }

        return journal;
    }

    /// <summary>The journal of this same run, with the most work if there are two; null if the folder has none.</summary>
    /// <exception cref="InputException">The folder's journal is of a run that differs.</exception>
    public static Journal? Resume(string folder, RunIdentity identity)
    {
        var journal = new Journal(folder, identity);
        var found = new[] { FileName, SetAsideName }
            .Select(name => new FileInfo(Path.Combine(folder, name)))
            .Where(file => file.Exists)
            .Select(file => (File: file, Identity: IdentityIn(file.FullName)))
            .Where(stored => stored.Identity is not null)
            .ToList();
        if (
            found
                .Where(stored => identity.ChangeSince(stored.Identity!) is null)
                .Select(stored => stored.File)
                .MaxBy(file => file.Length)
            is not { } chosen
        )
        {
            return found.Count == 0 ? null : throw Refusal(folder, identity.ChangeSince(found[0].Identity!)!);
        }

        if (chosen.Name == SetAsideName)
        {
            string swapped = journal._path + ".swap";
            File.Move(chosen.FullName, swapped, overwrite: true);
            if (File.Exists(journal._path))
            {
                File.Move(journal._path, chosen.FullName);
            }

            File.Move(swapped, journal._path);
        }

        journal.Load();
        return journal;
    }

    public static InputException Refusal(string folder, string change) =>
        new($"Cannot resume the run in {folder}: {change}. Undo that change, or leave out --resume to start anew.");

    public static UInt128 KeyOf(string subject, ReadOnlySpan<byte> question) =>
        BinaryPrimitives.ReadUInt128LittleEndian(
            SHA256.HashData([.. Encoding.UTF8.GetBytes(subject), 0, .. SHA256.HashData(question)])
        );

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
                    _file.DropTornEnd();
                    _file.Append(
                        0,
                        Encoding.UTF8.GetBytes(
                            _identity.Record.With("version", ConfigNode.Of(Version, _identity.Record.Origin)).ToString()
                        )
                    );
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
        if (
            File.Exists(setAside) && (IdentityIn(setAside) is not { } earlier || _identity.ChangeSince(earlier) is null)
        )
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

    /// <summary>Null where the run was stopped before even that record was whole.</summary>
    private static RunIdentity? IdentityIn(string path)
    {
        using var file = new RecordFile(path);
        if (file.Read(0) is not var (_, json))
        {
            return null;
        }

        ConfigNode record = ConfigParser.Parse(Encoding.UTF8.GetString(json), new Origin(path));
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

        Log.Information(
            "Resuming with {Count} finished pieces of work{Torn}",
            _earlier.Count,
            _file.DropTornEnd() ? "; a torn last record is dropped" : ""
        );
    }
}
