using Serilog;

namespace CouplingEngine.Cli;

/// <summary>The arguments and options that several commands take.</summary>
internal static class CommonOptions
{
    private const int MaxThreads = 1024;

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

    public static int ThreadCount(ParseResult parsed)
    {
        if (parsed.GetValue(Threads) is not { } threads)
        {
            return Environment.ProcessorCount;
        }

        RequireWithin(Threads, threads, min: 1, MaxThreads);
        return threads;
    }

    public static void RequireWithin(Option option, double value, double min, double max)
    {
        bool isWithin = value >= min && value <= max;
        if (!isWithin)
        {
            throw new InputException($"{option.Name} {value}: give a value from {min} to {max}.");
        }
    }

    /// <summary>
    /// The modules of the built-in, the installed and the named plugins. One that is broken is logged.
    /// </summary>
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
