using System.IO.Compression;
using System.Runtime.InteropServices;

namespace CouplingEngine.Core.Plugins;

/// <summary>Unpacks a plugin from a NuGet package.</summary>
internal static class PluginPackage
{
    private const int MaxUnpackedGigabytes = 4;
    private const long MaxUnpackedBytes = (long)MaxUnpackedGigabytes << 30;

    /// <summary>
    /// Unpacks the package's folder <c>plugin</c>, or else its newest library, with the native libraries for this
    /// machine and the presets.
    /// </summary>
    /// <returns>The plugin's folder, within <paramref name="destination"/>.</returns>
    public static string Unpack(string package, DirectoryInfo destination)
    {
        try
        {
            using ZipArchive archive = ZipFile.OpenRead(package);
            List<PackedFile> files = ListFiles(archive);
            CheckSafeToUnpack(files);
            return Extract(files, destination);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            string reason = error.Message.TrimEnd('.');
            throw new InputException(
                $"{package} cannot be unpacked: {reason}. "
                    + "Name a plugin's folder, or a .nupkg that 'dotnet pack' made of it.",
                error
            );
        }
    }

    private static List<PackedFile> ListFiles(ZipArchive archive)
    {
        List<PackedFile> files = [];
        foreach (ZipArchiveEntry entry in archive.Entries)
        {
            // NuGet escapes the names in a package as in a URL.
            string name = Uri.UnescapeDataString(entry.FullName).Replace('\\', '/');
            bool isFolder = name.EndsWith('/');
            if (!isFolder)
            {
                files.Add(new PackedFile(name, entry));
            }
        }

        return files;
    }

    private static void CheckSafeToUnpack(List<PackedFile> files)
    {
        if (files.Find(file => CouldLeaveFolder(file.Name)) is { } unsafeFile)
        {
            throw new InvalidDataException($"its entry '{unsafeFile.Name}' could lead outside the plugin's folder");
        }

        if (files.Sum(file => (double)file.Entry.Length) > MaxUnpackedBytes)
        {
            throw new InvalidDataException($"it would unpack to more than {MaxUnpackedGigabytes} GB");
        }
    }

    private static bool CouldLeaveFolder(string name)
    {
        bool hasEmptyOrDotsPart = name.Split('/').Any(part => part.TrimEnd('.', ' ').Length == 0);
        return name.Contains(':') || name.Contains('\0') || hasEmptyOrDotsPart;
    }

    private static string Extract(List<PackedFile> files, DirectoryInfo destination)
    {
        string codeFolder = files.Exists(file => file.IsIn("plugin/")) ? "plugin/" : NewestLibraryFolder(files);
        string nativeFolder = NativeLibraryFolder();
        string pluginFolder = Path.Combine(destination.FullName, PackageName(files));
        foreach (PackedFile file in files)
        {
            string? presetPath = file.IsIn("presets/") ? file.Name : null;
            string? relativePath = file.PathWithin(codeFolder) ?? file.PathWithin(nativeFolder) ?? presetPath;
            if (relativePath is not null)
            {
                string target = Path.Combine(pluginFolder, relativePath);
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                file.Entry.ExtractToFile(target);
            }
        }

        return pluginFolder;
    }

    /// <summary>The folder, such as <c>lib/net10.0/</c>, for the newest framework that this runtime can run.</summary>
    private static string NewestLibraryFolder(List<PackedFile> files)
    {
        int runtimeMajor = Environment.Version.Major;
        string? newestFolder = null;
        Version? newestVersion = null;
        foreach (PackedFile file in files)
        {
            if (file.Name.Split('/') is not ["lib", var framework, _, ..])
            {
                continue;
            }

            Version? version = ParseFrameworkVersion(framework);
            if (version is not null && version.Major <= runtimeMajor && version >= newestVersion)
            {
                newestFolder = $"lib/{framework}/";
                newestVersion = version;
            }
        }

        if (newestFolder is null)
        {
            throw new InvalidDataException($"it has neither a folder 'plugin' nor a library for .NET {runtimeMajor}");
        }

        return newestFolder;
    }

    /// <summary>10.0 for <c>net10.0</c>; null for a name of another form, such as <c>netstandard2.0</c>.</summary>
    private static Version? ParseFrameworkVersion(string framework)
    {
        const string Prefix = "net";
        if (!framework.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return null;
        }

        return Version.TryParse(framework[Prefix.Length..], out Version? version) ? version : null;
    }

    private static string NativeLibraryFolder()
    {
        string architecture = RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();
        return $"runtimes/{OperatingSystemName()}-{architecture}/native/";
    }

    private static string OperatingSystemName()
    {
        if (OperatingSystem.IsWindows())
        {
            return "win";
        }

        return OperatingSystem.IsMacOS() ? "osx" : "linux";
    }

    /// <summary>The folder gets this name, which tells the package's own assembly from its dependencies.</summary>
    private static string PackageName(List<PackedFile> files)
    {
        var manifests = files.Where(file => !file.Name.Contains('/') && Path.GetExtension(file.Name) == ".nuspec");
        var names = manifests.Select(file => Path.GetFileNameWithoutExtension(file.Name));
        return names.FirstOrDefault(PluginStore.IsValidName) ?? "plugin";
    }

    /// <param name="Name">The path within the package, unescaped and with forward slashes.</param>
    private sealed record PackedFile(string Name, ZipArchiveEntry Entry)
    {
        public bool IsIn(string folder) => Name.StartsWith(folder, StringComparison.Ordinal);

        /// <summary>Null if the file is not in that folder.</summary>
        public string? PathWithin(string folder) => IsIn(folder) ? Name[folder.Length..] : null;
    }
}
