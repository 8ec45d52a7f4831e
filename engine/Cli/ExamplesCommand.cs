using CouplingEngine.Core.Config;

namespace CouplingEngine.Cli;

/// <summary><c>couple examples</c>: lists the configs that ship beside the program, or copies one out.</summary>
internal static class ExamplesCommand
{
    private const string Extension = ".json";

    private static readonly Argument<string?> Name = new("NAME")
    {
        Description = "An example to copy, with the files that it needs.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string> Out = new("--out")
    {
        Description = "The folder to copy it to. By default this one.",
        HelpName = "DIR",
    };

    private static string Folder => Path.Combine(AppContext.BaseDirectory, "examples");

    public static Command Create()
    {
        var command = new Command("examples", "List the example configs, or copy one out.") { Name, Out };
        command.SetAction(ListOrCopy);
        return command;
    }

    private static void ListOrCopy(ParseResult parsed)
    {
        if (parsed.GetValue(Name) is not { } name)
        {
            ConsoleTable.Write(
                ["example", "what it shows"],
                Names().Select(example => new[] { example, SummaryOf(example) })
            );
            Console.WriteLine("Copy one here with 'couple examples NAME'.");
            return;
        }

        bool hasExtension = name.EndsWith(Extension, StringComparison.Ordinal);
        Copy(hasExtension ? name[..^Extension.Length] : name, destination: parsed.GetValue(Out) ?? "");
    }

    private static IEnumerable<string> Names()
    {
        string[] files = Directory.GetFiles(Folder, "*" + Extension, SearchOption.AllDirectories);
        return files.Where(IsConfig).Select(NameOf).Order();
    }

    /// <summary>A preset names its module with <c>use</c>, and data have no version.</summary>
    private static bool IsConfig(string file)
    {
        ConfigNode json = new FileSource().ReadJson(file);
        return json.IsObject && json["use"] is null && json["version"] is not null;
    }

    private static string NameOf(string file) => Path.ChangeExtension(RelativePathOf(file), null).Replace('\\', '/');

    private static string RelativePathOf(string file) => Path.GetRelativePath(Folder, file);

    private static string PathOf(string example) => Path.GetFullPath(Path.Combine(Folder, example + Extension));

    /// <summary>The comment with which an example begins.</summary>
    private static string SummaryOf(string example)
    {
        var comments = File.ReadLines(PathOf(example))
            .TakeWhile(line => line.StartsWith("//", StringComparison.Ordinal));
        return string.Join(' ', comments.Select(line => line[2..].Trim()));
    }

    private static void Copy(string example, string destination)
    {
        if (!Names().Contains(example))
        {
            throw new InputException($"There is no example '{example}'. {Suggestion.For(example, Names())}");
        }

        HashSet<string> needed = [];
        AddWithNamedFiles(PathOf(example), needed);
        NewFiles.Write(destination, needed.ToDictionary(RelativePathOf, File.ReadAllBytes));

        string copied = string.Join(", ", needed.Select(RelativePathOf));
        Console.WriteLine(
            $"Copied {copied}. To run it:\n\n  couple run {Path.Combine(destination, example)}{Extension}"
        );
    }

    /// <summary>Adds a file, and every file of the examples that a text in it names.</summary>
    private static void AddWithNamedFiles(string file, HashSet<string> needed)
    {
        bool isNew = needed.Add(file);
        if (!isNew || Path.GetExtension(file) != Extension)
        {
            return;
        }

        foreach (string text in new FileSource().ReadJson(file).AllStrings())
        {
            string named = Path.GetFullPath(text, basePath: Path.GetDirectoryName(file)!);
            if (File.Exists(named) && named.StartsWith(Folder, StringComparison.Ordinal))
            {
                AddWithNamedFiles(named, needed);
            }
        }
    }
}
