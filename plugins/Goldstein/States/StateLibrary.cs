using System.Collections.Concurrent;

namespace CouplingEngine.Plugins.Goldstein.States;

/// <summary>
/// The climate of past years under observed CO2. Those of 1795 and 1995 are shipped for the default parameters and cached on
/// disk for others; any other year runs on from one of them. Threads may share it, and never compute the same state twice at once.
/// </summary>
internal sealed class StateLibrary(string cacheFolder)
{
    /// <summary>About 25 MB. A study that samples parameters would otherwise keep a state for every draw.</summary>
    private const int MostInMemory = 64;

    private readonly ConcurrentDictionary<(ClimateParameters, int), Entry> _entries = new();

    public static StateLibrary Shared { get; } = new(Path.Combine(UserCacheFolder(), "goldstein"));

    /// <summary>The state that the plugin embeds for these parameters, if any.</summary>
    public static ClimateState? Shipped(ClimateParameters parameters, int year) =>
        typeof(StateLibrary).Assembly.GetManifestResourceStream(StateFile.ShippedName(year)) is { } stream
            ? StateFile.Read(stream, StateFile.Key(parameters, year))
            : null;

    /// <summary>The state of a year up to <see cref="ObservedCo2.LastYear"/>. It is shared: do not change it.</summary>
    /// <param name="report">Told what is being computed, and the share that is done.</param>
    public ClimateState At(
        ClimateParameters parameters,
        int year,
        Action<string, double> report,
        CancellationToken cancellation
    )
    {
        year = Math.Max(year, ObservedCo2.PreIndustrial);
        ForgetIfFull();
        Entry entry = _entries.GetOrAdd((parameters, year), _ => new Entry(new SemaphoreSlim(1)));
        entry.Turn.Wait(cancellation);
        try
        {
            return entry.State ??= year is ObservedCo2.PreIndustrial or ObservedCo2.PolicyStart
                ? Shipped(parameters, year) ?? Cached(parameters, year, report, cancellation)
                : Compute(parameters, year, "", report, cancellation);
        }
        finally
        {
            entry.Turn.Release();
        }
    }

    private ClimateState Cached(
        ClimateParameters parameters,
        int year,
        Action<string, double> report,
        CancellationToken cancellation
    )
    {
        string key = StateFile.Key(parameters, year),
            path = Path.Combine(cacheFolder, $"{year}-{key}.gz");
        bool exists = File.Exists(path);
        if (exists && TryRead(path, key) is { } cached)
        {
            return cached;
        }

        ClimateState state = Compute(
            parameters,
            year,
            exists ? " again, as the cached state is damaged" : "",
            report,
            cancellation
        );
        try
        {
            Directory.CreateDirectory(cacheFolder);
            StateFile.Write(path, key, state);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The run has what it needs, so it goes on.
            report(
                $"The climate of {year} cannot be cached in {cacheFolder}; set COUPLE_CACHE to a folder that can be written",
                1
            );
        }

        return state;
    }

    private ClimateState Compute(
        ClimateParameters parameters,
        int year,
        string reason,
        Action<string, double> report,
        CancellationToken cancellation
    )
    {
        bool spinUp = year == ObservedCo2.PreIndustrial;
        int from =
            spinUp ? year - parameters.SpinUpYears
            : year > ObservedCo2.PolicyStart ? ObservedCo2.PolicyStart
            : ObservedCo2.PreIndustrial;
        string activity =
            (
                spinUp
                    ? $"Spinning up the climate for {parameters.SpinUpYears} years"
                    : $"Running the climate from {from} to {year}"
            ) + reason;

        var simulation = new Simulation(parameters);
        simulation.Load(spinUp ? ClimateState.Cold(Geography.Present) : At(parameters, from, report, cancellation));
        simulation.RunHistory(from, year, done => report(activity, done), cancellation);
        return simulation.State;
    }

    private void ForgetIfFull()
    {
        if (_entries.Count > MostInMemory)
        {
            foreach (var finished in _entries.Where(entry => entry.Value.State is not null))
            {
                _entries.TryRemove(finished);
            }
        }
    }

    private static ClimateState? TryRead(string path, string key)
    {
        try
        {
            return StateFile.Read(File.OpenRead(path), key);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string UserCacheFolder()
    {
        static string? Variable(string name) =>
            Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
        static string Folder(Environment.SpecialFolder folder) =>
            Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

        return Variable("COUPLE_CACHE")
            ?? Path.Combine(
                OperatingSystem.IsWindows()
                    ? Folder(Environment.SpecialFolder.LocalApplicationData)
                    : Variable("XDG_CACHE_HOME")
                        ?? Path.Combine(
                            Folder(Environment.SpecialFolder.UserProfile),
                            OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache"
                        ),
                "couple"
            );
    }

    private sealed record Entry(SemaphoreSlim Turn)
    {
        public ClimateState? State { get; set; }
    }
}
