using Serilog;

namespace CouplingEngine.Cli;

/// <summary>What several commands take.</summary>
internal static class CommonOptions
{
    public static Argument<string> Config { get; } =
        new("CONFIG") { Description = "A JSON config, or the run.json of an earlier run." };

    public static Option<string[]> Case { get; } =
        new("--case") { Description = "Only this case. Repeatable.", HelpName = "NAME" };

    public static Option<string[]> Set { get; } =
        new("--set")
        {
            Description = "Change a value, as in modules.climate.sensitivity=3. Repeatable.",
            HelpName = "PATH=JSON",
        };

    public static Option<string[]> Plugins { get; } =
        new("--plugins") { Description = "A plugin's folder, or a folder of them. Repeatable.", HelpName = "DIR" };

    public static Option<bool> Strict { get; } =
        new("--strict") { Description = "Exit with code 1 if there is any warning." };

    public static Option<int?> Threads { get; } =
        new("--threads")
        {
            Description = "The number of worker threads. By default one for each core.",
            HelpName = "N",
        };

    public static int ThreadCount(ParseResult parsed) =>
        (int)(Within(parsed.GetValue(Threads), Threads.Name, 1, 1024) ?? Environment.ProcessorCount);

    public static double? Within(double? value, string option, double min, double max) =>
        value is null || (value >= min && value <= max)
            ? value
            : throw new InputException($"{option} {value}: give a value from {min} to {max}.");

    public static ModuleCatalog Catalog(ParseResult parsed)
    {
        var catalog = ModuleCatalog.Discover(parsed.GetValue(Plugins) ?? []);
        foreach (string problem in catalog.Problems)
        {
            Log.Warning("{Problem}", problem);
        }

        return catalog;
    }

    public static Experiment Load(ParseResult parsed) =>
        Experiment.Load(parsed.GetRequiredValue(Config), parsed.GetValue(Case), parsed.GetValue(Set), Catalog(parsed));
}
