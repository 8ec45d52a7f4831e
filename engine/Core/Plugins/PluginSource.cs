using System.IO.Compression;
using System.Runtime.InteropServices;

namespace CouplingEngine.Core.Plugins;

/// <summary>One plugin that is not installed: in a folder, or in a NuGet package, which is unpacked for as long as this lives.</summary>
internal sealed class PluginSource : IDisposable
{
    private const long MostUnpackedBytes = 4L << 30;
    private readonly DirectoryInfo? _unpacked;

    /// <param name="path">A plugin's folder, a folder that holds one plugin, or a <c>.nupkg</c>.</param>
    /// <exception cref="InputException">It is none of these.</exception>
    public PluginSource(string path)
    {
        try
        {
            string folder =
                File.Exists(path) ? Unpack(path, _unpacked = Directory.CreateTempSubdirectory("couple-package-"))
                : Directory.Exists(path) ? path
                : throw new InputException(
                    $"{path}: there is no such file or folder. Name a plugin's folder or a .nupkg."
                );
            Modules = PluginFolder.In(folder) switch
            {
                [var only] => PluginFolder.Scan(only),
                [] => throw new InputException(
                    $"{path} holds no plugin: neither an assembly nor a plugin.json. Build it first, or name the folder that it was built into."
                ),
                var several => throw new InputException(
                    $"{path} holds several plugins: {string.Join(", ", several.Select(Path.GetFileName).Order())}. Name one of them."
                ),
            };
            Plugin =
                Modules.Count > 0
                    ? Modules[0].Plugin
                    : throw new InputException(
                        $"{path} offers no module. Mark a class with [Module], or list one in plugin.json."
                    );
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Plugin Plugin { get; }

    public IReadOnlyList<ModuleEntry> Modules { get; }

    private static string NativeRoot =>
        $"runtimes/{(OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux")}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}/native/";

    public void Dispose()
    {
        try
        {
            _unpacked?.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a loaded assembly locked, so it stays among the temporary files.
        }
    }

    /// <summary>Unpacks the package's folder <c>plugin</c>, or else its newest library, with the native libraries for this machine and the presets.</summary>
    private static string Unpack(string package, DirectoryInfo into)
    {
        try
        {
            using ZipArchive archive = ZipFile.OpenRead(package);
            // NuGet escapes the names in a package as in a URL.
            var files = archive
                .Entries.Select(entry =>
                    (Name: Uri.UnescapeDataString(entry.FullName).Replace('\\', '/'), Entry: entry)
                )
                .Where(file => !file.Name.EndsWith('/'))
                .ToList();
            foreach (
                var (name, _) in files.Where(file =>
                    file.Name.Contains(':')
                    || file.Name.Contains('\0')
                    || file.Name.Split('/').Any(part => part.TrimEnd('.', ' ').Length == 0)
                )
            )
            {
                throw new InvalidDataException($"its entry '{name}' could lead outside the plugin's folder");
            }

            if (files.Sum(file => (double)file.Entry.Length) > MostUnpackedBytes)
            {
                throw new InvalidDataException($"it would unpack to more than {MostUnpackedBytes >> 30} GB");
            }

            string root = RootOf([.. files.Select(file => file.Name)]);
            string folder = Path.Combine(into.FullName, NameIn(files.Select(file => file.Name)));
            foreach (var (name, entry) in files)
            {
                if (
                    (Below(name, root) ?? Below(name, NativeRoot) ?? (Under(name, "presets/") ? name : null))
                    is not { } kept
                )
                {
                    continue;
                }

                string target = Path.Combine(folder, kept);
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                entry.ExtractToFile(target);
            }

            return folder;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{package} cannot be unpacked: {error.Message.TrimEnd('.')}. Name a plugin's folder, or a .nupkg that 'dotnet pack' made of it.",
                error
            );
        }
    }

    private static string RootOf(string[] names) =>
        names.Any(name => Under(name, "plugin/"))
            ? "plugin/"
            : names
                .Select(name => name.Split('/'))
                .Where(parts => parts is ["lib", _, _, ..])
                .Select(parts => parts[1])
                .Select(framework =>
                    (
                        Root: $"lib/{framework}/",
                        Version: Under(framework, "net") && Version.TryParse(framework[3..], out Version? version)
                            ? version
                            : null
                    )
                )
                .Where(library => library.Version?.Major <= Environment.Version.Major)
                .OrderBy(library => library.Version)
                .LastOrDefault()
                .Root
                ?? throw new InvalidDataException(
                    $"it has neither a folder 'plugin' nor a library for .NET {Environment.Version.Major}"
                );

    /// <summary>The package's name, which tells its own assembly from its dependencies.</summary>
    private static string NameIn(IEnumerable<string> names) =>
        names
            .Where(name => !name.Contains('/') && Path.GetExtension(name) == ".nuspec")
            .Select(Path.GetFileNameWithoutExtension)
            .FirstOrDefault(PluginStore.IsName)
        ?? "plugin";

    private static string? Below(string name, string prefix) => Under(name, prefix) ? name[prefix.Length..] : null;

    private static bool Under(string name, string prefix) => name.StartsWith(prefix, StringComparison.Ordinal);
}
