using System.Runtime.CompilerServices;

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>Keeps the tests, and every process that they start, away from the user's own plugins and cache.</summary>
internal static class Sandbox
{
    [ModuleInitializer]
    internal static void Enter()
    {
        Environment.SetEnvironmentVariable(
            "COUPLE_PLUGINS",
            Path.Combine(AppContext.BaseDirectory, "no-installed-plugins")
        );
        Environment.SetEnvironmentVariable("COUPLE_CACHE", Path.Combine(AppContext.BaseDirectory, "cache"));
        // Debian's Python has the packages that .ci/run installs, whichever comes first on the path.
        Environment.SetEnvironmentVariable(
            "COUPLE_PYTHON",
            Environment.GetEnvironmentVariable("COUPLE_PYTHON")
                ?? (File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3")
        );
    }
}
