using System.Text;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Cli;

/// <summary>Writes a new plugin's project from the templates beside the program.</summary>
internal static class PluginTemplate
{
    /// <summary>What a C# project builds and tests against. It gets copies, so that it needs none of our packages from any feed.</summary>
    private static readonly string[] Libraries =
    [
        "CouplingEngine.Contracts",
        "CouplingEngine.Testing",
        "CouplingEngine.Core",
        "ExcelDataReader",
        "McMaster.NETCore.Plugins",
        "MessagePack",
        "MessagePack.Annotations",
        "Serilog",
    ];

    public static void Write(string name, bool inPython)
    {
        if (
            name is not [var first, ..]
            || !char.IsAsciiLetter(first)
            || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-')
        )
        {
            throw new InputException(
                $"'{name}' cannot name a plugin. Begin with a letter, and use letters, digits, hyphens and underscores, as in MyDamage."
            );
        }

        if (Path.Exists(name))
        {
            throw new InputException($"{name} exists already. Choose another name, or another folder to work in.");
        }

        string template = Path.Combine(AppContext.BaseDirectory, "templates", inPython ? "python" : "csharp"),
            placeholder = inPython ? "PythonExample" : "MyPlugin";
        string family = Binder.KeyOf(name.Replace('-', '_'));
        string Renamed(string text) =>
            text.Replace(placeholder, "\0").Replace(Binder.KeyOf(placeholder), family).Replace("\0", name);

        var files = Directory
            .GetFiles(template, "*", SearchOption.AllDirectories)
            .ToDictionary(
                file =>
                    Renamed(
                        Path.GetRelativePath(template, file).Replace(".template", "").Replace("gitignore", ".gitignore")
                    ),
                file => Encoding.UTF8.GetBytes(Renamed(File.ReadAllText(file)))
            );
        foreach (
            string library in Libraries
                .SelectMany(library => new[] { library + ".dll", library + ".xml" })
                .Where(library => !inPython && File.Exists(Beside(library)))
        )
        {
            files[Path.Combine("lib", "couple", library)] = File.ReadAllBytes(Beside(library));
        }

        NewFiles.Write(name, files);
        Console.WriteLine(
            $"Created {name}. To try it:\n{(inPython ? "" : $"\n  dotnet build {name}")}\n  couple plugin check {name}\n  couple plugin add {name}\n  couple run {name}/config.json"
        );
    }

    private static string Beside(string file) => Path.Combine(AppContext.BaseDirectory, file);
}
