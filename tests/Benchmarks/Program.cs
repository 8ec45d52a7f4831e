using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CouplingEngine.Benchmarks;

// Runs the benchmarks whose names contain one of the arguments, or all of them, and prints a Markdown table.
var chosen = typeof(IBenchmark)
    .Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Where(type => args.Length == 0 || args.Any(name => type.Name.Contains(name, StringComparison.OrdinalIgnoreCase)))
    .OrderBy(type => type.Name);

// Before any clock starts.
_ = Bench.Couple;

string processor = File.Exists("/proc/cpuinfo")
    ? File.ReadLines("/proc/cpuinfo")
        .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
        ?.Split(": ")[^1]
        ?? ""
    : "";
Console.WriteLine(
    $"Hardware: {processor} {RuntimeInformation.ProcessArchitecture}, {Environment.ProcessorCount} cores, {(Vector512.IsHardwareAccelerated ? "with" : "without")} AVX-512; {RuntimeInformation.FrameworkDescription}.\n"
);
Console.WriteLine("| What | Figure | Baseline | Its figure | Ratio |\n| --- | ---: | --- | ---: | ---: |");
foreach (Type type in chosen)
{
    foreach (Figure figure in ((IBenchmark)Activator.CreateInstance(type)!).Measure())
    {
        Console.WriteLine(figure);
    }
}
