namespace CouplingEngine.Cli;

/// <summary>Gives the user files, and never replaces one that differs.</summary>
internal static class NewFiles
{
    /// <param name="files">Contents by path within <paramref name="folder"/>.</param>
    public static void Write(string folder, IReadOnlyDictionary<string, byte[]> files)
    {
        try
        {
            foreach (var (name, content) in files)
            {
                RefuseToReplace(FullPathOf(name), content);
            }

            foreach (var (name, content) in files)
            {
                string path = FullPathOf(name);
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.WriteAllBytes(path, content);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error.Message.TrimEnd('.');
            throw new InputException($"Cannot write into {folder}: {cause}. Choose another folder.", error);
        }

        string FullPathOf(string name) => Path.GetFullPath(Path.Combine(folder, name));
    }

    private static void RefuseToReplace(string path, byte[] content)
    {
        if (Path.Exists(path) && !File.ReadAllBytes(path).SequenceEqual(content))
        {
            throw new InputException(
                $"{path} exists and differs, so nothing was written. Move it away, or choose another folder."
            );
        }
    }
}
