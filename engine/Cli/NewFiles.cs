namespace CouplingEngine.Cli;

/// <summary>Gives the user files, and never replaces one that differs.</summary>
internal static class NewFiles
{
    /// <param name="files">Contents by path within <paramref name="folder"/>.</param>
    public static void Write(string folder, IReadOnlyDictionary<string, byte[]> files)
    {
        try
        {
            var targets = files
                .Select(file => (Path: Path.GetFullPath(Path.Combine(folder, file.Key)), Content: file.Value))
                .ToList();
            foreach (
                var (path, _) in targets.Where(file =>
                    Path.Exists(file.Path) && !File.ReadAllBytes(file.Path).SequenceEqual(file.Content)
                )
            )
            {
                throw new InputException(
                    $"{path} exists and differs, so nothing was written. Move it away, or choose another folder."
                );
            }

            foreach (var (path, content) in targets)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.WriteAllBytes(path, content);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"Cannot write into {folder}: {error.Message.TrimEnd('.')}. Choose another folder.",
                error
            );
        }
    }
}
