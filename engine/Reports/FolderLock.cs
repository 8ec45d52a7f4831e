namespace CouplingEngine.Reports;

/// <summary>
/// Keeps two runs out of one folder. The system lifts the lock when the process ends, however it ends.
/// </summary>
internal static class FolderLock
{
    // The file stays: deleting it would let a third run lock a new one while a second still holds the old.
    private const string FileName = ".lock";

    public static IDisposable Acquire(string folder)
    {
        try
        {
            string path = Path.Combine(folder, FileName);
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Another run is using the output folder {folder}. Wait for it, or choose another with --out.",
                error
            );
        }
    }
}
