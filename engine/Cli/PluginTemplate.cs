using System.Text;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Cli;

/// <summary>Writes a new plugin's project from the templates beside the program.</summary>
internal static class PluginTemplate
{
    /// <summary>
    /// What a C# project builds and tests against. It gets copies, so that it needs none of our packages from any feed.
    /// </summary>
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
        RequireValidName(name);
        if (Path.Exists(name))
        {
            throw new InputException($"{name} exists already. Choose another name, or another folder to work in.");
        }

        Dictionary<string, byte[]> files = inPython
            ? FillTemplate("python", placeholder: "PythonExample", name)
            : FillTemplate("csharp", placeholder: "MyPlugin", name);
        if (!inPython)
        {
            AddLibraries(files);
        }

        NewFiles.Write(name, files);
        WriteNextSteps(name, needsBuild: !inPython);
    }

    private static void RequireValidName(string name)
    {
        bool beginsWithLetter = name.Length > 0 && char.IsAsciiLetter(name[0]);
        bool hasValidCharacters = name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-');
        if (!beginsWithLetter || !hasValidCharacters)
        {
            throw new InputException(
                $"'{name}' cannot name a plugin. "
                    + "Begin with a letter, and use letters, digits, hyphens and underscores, as in MyDamage."
            );
        }
    }

    /// <summary>
    /// The files of a template by their new paths, with the plugin's name in place of the template's own.
    /// </summary>
    private static Dictionary<string, byte[]> FillTemplate(string language, string placeholder, string name)
    {
        string template = Path.Combine(AppContext.BaseDirectory, "templates", language);
        Dictionary<string, byte[]> files = [];
        foreach (string file in Directory.GetFiles(template, "*", SearchOption.AllDirectories))
        {
            // Project files and .gitignore are stored under other names, so that our own build and git pass them over.
            string path = Path.GetRelativePath(template, file)
                .Replace(".template", "")
                .Replace("gitignore", ".gitignore");
            string text = File.ReadAllText(file);
            files[Rename(path, placeholder, name)] = Encoding.UTF8.GetBytes(Rename(text, placeholder, name));
        }

        return files;
    }

    /// <summary>Replaces the placeholder as it is spelled, and in the snake_case of modules' names.</summary>
    private static string Rename(string text, string placeholder, string name)
    {
        string placeholderKey = Binder.KeyOf(placeholder);
        string nameKey = Binder.KeyOf(name.Replace('-', '_'));
        return string.Join(name, text.Split(placeholder).Select(part => part.Replace(placeholderKey, nameKey)));
    }

    private static void AddLibraries(Dictionary<string, byte[]> files)
    {
        foreach (string file in Libraries.SelectMany(library => new[] { $"{library}.dll", $"{library}.xml" }))
        {
            string source = Path.Combine(AppContext.BaseDirectory, file);
            if (File.Exists(source))
            {
                files[Path.Combine("lib", "couple", file)] = File.ReadAllBytes(source);
            }
        }
    }

    private static void WriteNextSteps(string name, bool needsBuild)
    {
        Console.WriteLine($"Created {name}. To try it:\n");
        if (needsBuild)
        {
            Console.WriteLine($"  dotnet build {name}");
        }

        Console.WriteLine($"  couple plugin check {name}");
        Console.WriteLine($"  couple plugin add {name}");
        Console.WriteLine($"  couple run {name}/config.json");
    }
}
