using CouplingEngine.Core.Config;

namespace CouplingEngine.Cli;

internal static class ExamplesCommand
{
    private static string Folder => Path.Combine(AppContext.BaseDirectory, "examples");

    public static Command Create()
    {
        var name = new Argument<string?>("NAME")
        {
            Description = "An example to copy, with the files that it needs.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var into = new Option<string>("--out")
        {
            Description = "The folder to copy it to. By default this one.",
            HelpName = "DIR",
        };
        var command = new Command("examples", "List the example configs, or copy one out.") { name, into };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(name) is { } chosen)
            {
                Copy(
                    chosen.EndsWith(".json", StringComparison.Ordinal) ? chosen[..^".json".Length] : chosen,
                    parsed.GetValue(into) ?? ""
                );
            }
            else
            {
                ConsoleTable.Write(
                    ["example", "what it shows"],
                    Names().Select(example => new[] { example, Summary(PathOf(example)) })
                );
                Console.WriteLine("Copy one here with 'couple examples NAME'.");
            }
        });
        return command;
    }

    /// <summary>The JSON files that are not presets or data.</summary>
    private static IEnumerable<string> Names() =>
        from file in Directory.GetFiles(Folder, "*.json", SearchOption.AllDirectories)
        where
            new FileSource().ReadJson(file) is { IsObject: true } json
            && json["use"] is null
            && json["version"] is not null
        select Path.ChangeExtension(Path.GetRelativePath(Folder, file), null).Replace('\\', '/') into example
        orderby example
        select example;

    private static string PathOf(string example) => Path.GetFullPath(Path.Combine(Folder, example + ".json"));

    private static string Summary(string config) =>
        string.Join(
            ' ',
            File.ReadLines(config)
                .TakeWhile(line => line.StartsWith("//", StringComparison.Ordinal))
                .Select(line => line[2..].Trim())
        );

    private static void Copy(string example, string into)
    {
        if (!Names().Contains(example))
        {
            throw new InputException($"There is no example '{example}'. {Suggestion.For(example, Names())}");
        }

        HashSet<string> needed = [];
        Collect(PathOf(example), needed);
        NewFiles.Write(into, needed.ToDictionary(file => Path.GetRelativePath(Folder, file), File.ReadAllBytes));
        Console.WriteLine(
            $"Copied {string.Join(", ", needed.Select(file => Path.GetRelativePath(Folder, file)))}. To run it:\n\n  couple run {Path.Combine(into, example)}.json"
        );
    }

    /// <summary>A file, and every file of the examples that a text in it names.</summary>
    private static void Collect(string file, HashSet<string> needed)
    {
        if (needed.Add(file) && Path.GetExtension(file) == ".json")
        {
            foreach (
                string named in Texts(new FileSource().ReadJson(file))
                    .Select(text => Path.GetFullPath(text, Path.GetDirectoryName(file)!))
            )
            {
                if (File.Exists(named) && named.StartsWith(Folder, StringComparison.Ordinal))
                {
                    Collect(named, needed);
                }
            }
        }
    }

    private static IEnumerable<string> Texts(ConfigNode node) =>
        node.IsText ? [node.Text]
        : node.IsList ? node.Items.SelectMany(Texts)
        : node.IsObject ? node.AllMembers.Values.SelectMany(Texts)
        : [];
}
