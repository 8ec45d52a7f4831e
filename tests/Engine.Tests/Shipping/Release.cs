using System.Text.RegularExpressions;
using CouplingEngine.Engine.Tests.Reports;

namespace CouplingEngine.Engine.Tests.Shipping;

/// <summary>The packages, made once by the README's commands in a clone of the working tree.</summary>
public sealed class Release : IDisposable
{
    private static readonly string[] Generated =
    [
        ".git",
        "artifacts",
        "bin",
        "obj",
        "out",
        "TestResults",
        ".mypy_cache",
        "__pycache__",
    ];
    private readonly Lazy<Task> _packed;

    public Release() => _packed = new(PackAsync);

    /// <summary>The user who cloned and packed.</summary>
    internal Newcomer Builder { get; } = new();

    /// <summary>
    /// The first of the README's commands that matches, whether indented, fenced or within a sentence.
    /// </summary>
    public static string Command(string pattern)
    {
        Match command = Regex.Match(
            ManualPage.Readme.Text,
            $@"(?<=^[ $]*|`){pattern}[^`#\r\n]*",
            RegexOptions.Multiline
        );
        Assert.True(command.Success, $"The README has no command like '{pattern}'.");
        return command.Value.Trim();
    }

    /// <summary>The folder of the packages.</summary>
    public async Task<string> PackagesAsync()
    {
        await _packed.Value;
        return Builder.Scratch.PathOf("CouplingEngine", "artifacts", "package", "release");
    }

    public void Dispose() => Builder.Dispose();

    private static void Copy(DirectoryInfo from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (FileSystemInfo entry in from.GetFileSystemInfos().Where(entry => !Generated.Contains(entry.Name)))
        {
            if (entry is DirectoryInfo folder)
            {
                Copy(folder, Path.Combine(to, entry.Name));
            }
            else
            {
                File.Copy(entry.FullName, Path.Combine(to, entry.Name));
            }
        }
    }

    // A repository of its own holds what is not yet committed too, and needs no history.
    private async Task PackAsync()
    {
        await Outside.RunAsync("git", "--version");
        string origin = Builder.Scratch.PathOf("origin", "CouplingEngine");
        Copy(new DirectoryInfo(Repository.Root), origin);
        const string Identity = "-c user.name=Test -c user.email=test@example.invalid -c commit.gpgsign=false";
        await Builder.TypeAsync($"git init -q && git add -A && git {Identity} commit -qm Release", origin);

        string clone = Regex.Replace(
            Command("git clone "),
            @"^git clone \S+",
            $"git clone {new Uri(origin).AbsoluteUri}"
        );
        await Builder.TypeAsync(clone);
        await Builder.TypeAsync(Command("dotnet pack"), "CouplingEngine");
    }
}
