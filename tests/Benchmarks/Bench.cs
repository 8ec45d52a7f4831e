using System.Diagnostics;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Benchmarks;

/// <summary>The things that benchmarks run.</summary>
internal static class Bench
{
    /// <summary>
    /// The Python that has Debian's NumPy, SciPy and MessagePack, unless COUPLE_PYTHON names another.
    /// </summary>
    public static string Python { get; } = Environment.GetEnvironmentVariable("COUPLE_PYTHON") ?? "/usr/bin/python3";

    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Config(string name) => Path.Combine(Root, "configs", name + ".json");

    public static Experiment Load(string config, string studyCase, params string[] set) =>
        Experiment.Load(Config(config), [studyCase], set);

    /// <summary>Runs an experiment that has to succeed, and gives its first case's result.</summary>
    public static StudyResult Run(Experiment experiment, RunOptions? options = null)
    {
        StudyResult result = experiment.RunAsync(options).GetAwaiter().GetResult().Cases[0].Result;
        if (result.Outcome != Outcome.Done)
        {
            throw new InvalidOperationException(result.Summary);
        }

        return result;
    }

    /// <summary>The command as users get it: published, and so precompiled.</summary>
    public static string Couple => field ??= Publish();

    /// <summary>Runs the command as a process, with a temporary output folder.</summary>
    public static void CoupleRun(params string[] arguments) =>
        InFolder(folder => Execute(Couple, ["run", .. arguments, "--out", folder]));

    /// <summary>The most memory that such a run holds, in MB.</summary>
    public static double PeakMemory(params string[] arguments)
    {
        long peak = 0;
        InFolder(folder => Execute(Couple, ["run", .. arguments, "--out", folder], WatchMemory));
        return peak / 1e6;

        void WatchMemory(Process process)
        {
            try
            {
                for (; !process.WaitForExit(20); process.Refresh())
                {
                    peak = Math.Max(peak, process.PeakWorkingSet64);
                }
            }
            catch (InvalidOperationException) when (process.HasExited)
            {
                // It ended between two looks.
            }
        }
    }

    /// <summary>Runs a program that has to succeed, and gives its standard output.</summary>
    public static string Execute(string program, params string[] arguments) => Execute(program, arguments, _ => { });

    private static string Execute(string program, string[] arguments, Action<Process> watch)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        watch(process);
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            string commandLine = $"{program} {string.Join(' ', arguments)}";
            throw new InvalidOperationException($"{commandLine} failed: {output.Result}{errors.Result}");
        }

        return output.Result;
    }

    private static void InFolder(Action<string> work)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("couple-benchmark-");
        try
        {
            work(folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Publish()
    {
        string folder = Path.Combine(Root, "artifacts", "benchmarked");
        Execute(
            "dotnet",
            "publish",
            Path.Combine(Root, "engine", "Cli"),
            "-c",
            "Release",
            "-o",
            folder,
            "-nodeReuse:false"
        );
        return Path.Combine(folder, "couple");
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "CouplingEngine.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
