namespace CouplingEngine.Plugins.Goldstein.States;

/// <summary>Where the user keeps files that can be computed again.</summary>
internal static class UserCache
{
    public static string Folder() => Variable("COUPLE_CACHE") ?? Path.Combine(SystemCacheFolder(), "couple");

    private static string SystemCacheFolder()
    {
        if (OperatingSystem.IsWindows())
        {
            return PathOf(Environment.SpecialFolder.LocalApplicationData);
        }

        string home = PathOf(Environment.SpecialFolder.UserProfile);
        return Variable("XDG_CACHE_HOME")
            ?? Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache");
    }

    /// <summary>An empty variable counts as not set.</summary>
    private static string? Variable(string name)
    {
        string? value = Environment.GetEnvironmentVariable(name);
        return string.IsNullOrEmpty(value) ? null : value;
    }

    private static string PathOf(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);
}
