namespace CouplingEngine.Reports;

/// <summary>The output folder of a run. Files appear whole or not at all, and a run that is not done never replaces one that was.</summary>
public sealed class RunFolder
{
    /// <summary>The subfolder for a run that is not done, where the folder itself holds one that was.</summary>
    public const string UnfinishedFolder = "unfinished";

    private const string Partial = ".partial";

    /// <exception cref="InputException">Nothing can be written there. Better to know before the run than after it.</exception>
    public RunFolder(string path)
    {
        Location = path;
        try
        {
            Directory.CreateDirectory(path);
            File.Create(Path.Combine(path, RunManifest.FileName + Partial), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"Cannot write to the output folder {path}: {error.Message.TrimEnd('.')}. Choose another with --out.",
                error
            );
        }
    }

    public string Location { get; }

    /// <returns>The folder that holds the files.</returns>
    public string Write(RunRecord run, bool report = true)
    {
        string unfinished = Path.Combine(Location, UnfinishedFolder);
        string folder = run.Outcome != Outcome.Done && RunManifest.Read(Location).IsDone ? unfinished : Location;
        List<OutputFile> files =
        [
            .. ResultTables.Of(run),
            .. IamcTable.Of(run),
            .. FieldFile.Of(run),
            .. StudyFiles.Of(run),
            ChartFile.Of(run),
        ];
        string[] names = [.. files.Select(file => file.Name), .. report ? [Report.FileName] : Array.Empty<string>()],
            outdated = [.. RunManifest.Read(folder).Files.Except(names)];
        OutputFile manifest = RunManifest.Of(run, names);
        if (report)
        {
            files.Add(
                Report.Of(
                    SavedRun.Of(
                        Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(Location))),
                        [.. files, manifest]
                    )
                )
            );
        }

        // The manifest comes last, so that it never speaks of files that are not there.
        Replace(folder, [.. files, manifest]);
        Delete(folder, outdated);
        if (folder != unfinished && Directory.Exists(unfinished))
        {
            Delete(unfinished, [.. RunManifest.Read(unfinished).Files, RunManifest.FileName]);
            if (!Directory.EnumerateFileSystemEntries(unfinished).Any())
            {
                Directory.Delete(unfinished);
            }
        }

        return folder;
    }

    /// <summary>Writes every file aside before it puts any in place, so that a full disk leaves the old ones as they were.</summary>
    internal static void Replace(string folder, IReadOnlyList<OutputFile> files)
    {
        try
        {
            Directory.CreateDirectory(folder);
            foreach (OutputFile file in files)
            {
                using FileStream stream = File.Create(Path.Combine(folder, file.Name + Partial));
                file.Write(stream);
                stream.Flush(flushToDisk: true);
            }

            foreach (OutputFile file in files)
            {
                File.Move(Path.Combine(folder, file.Name + Partial), Path.Combine(folder, file.Name), overwrite: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RunException(
                $"Cannot write the results to {folder}: {error.Message.TrimEnd('.')}. Make room, or choose another folder with --out.",
                error
            );
        }
        finally
        {
            Delete(folder, files.Select(file => file.Name + Partial));
        }
    }

    private static void Delete(string folder, IEnumerable<string> names)
    {
        foreach (string path in names.Select(name => Path.Combine(folder, name)).Where(File.Exists))
        {
            File.Delete(path);
        }
    }
}
