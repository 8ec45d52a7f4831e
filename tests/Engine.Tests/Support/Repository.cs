namespace CouplingEngine.Engine.Tests.Support;

internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(params string[] parts) => Path.Combine([Root, .. parts]);

    public static string Config(string name) => PathOf("configs", name + ".json");

    /// <summary>Where another project was built, in the tests' own configuration.</summary>
    public static string Built(string project) =>
        PathOf("artifacts", "bin", project, new DirectoryInfo(AppContext.BaseDirectory).Name);

    /// <summary>A third-party file that the project may not ship. The test skips without it.</summary>
    public static string ReferenceData(params string[] parts)
    {
        string? folder = Environment.GetEnvironmentVariable("COUPLE_REFERENCE_DATA");
        Skip.If(string.IsNullOrEmpty(folder), "COUPLE_REFERENCE_DATA does not name the folder of third-party data.");
        return Path.Combine([folder, .. parts]);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "CouplingEngine.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
