using System.Diagnostics;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Benchmarks;

/// <summary>The things that benchmarks run.</summary>
internal static class Bench
{
    /// <summary>The Python that has Debian's NumPy, SciPy and MessagePack, unless COUPLE_PYTHON names another.</summary>
    public static string Python { get; } = Environment.GetEnvironmentVariable("COUPLE_PYTHON") ?? "/usr/bin/python3";

    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Config(string name) => Path.Combine(Root, "configs", name + ".json");

    public static Experiment Load(string config, string subject, params string[] set) => Experiment.Load(Config(config), [subject], set);

    /// <summary>Runs an experiment that has to succeed, and gives its first case's result.</summary>
    public static StudyResult Run(Experiment experiment, RunOptions? options = null)
    {
        StudyResult result = experiment.RunAsync(options).GetAwaiter().GetResult().Cases[0].Result;
        return result.Outcome == Outcome.Done ? result : throw new InvalidOperationException(result.Summary);
    }

    /// <summary>Runs the command as a process, with a temporary output folder.</summary>
    public static string CoupleRun(params string[] arguments)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("couple-benchmark-");
        try
        {
            return Execute("dotnet", [Path.Combine(AppContext.BaseDirectory, "couple.dll"), "run", .. arguments, "--out", folder.FullName]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Runs a program that has to succeed, and gives its standard output.</summary>
    public static string Execute(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed: {errors.Result}");
    }

    private static string FindRoot(string folder) => File.Exists(Path.Combine(folder, "CouplingEngine.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
