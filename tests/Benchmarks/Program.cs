using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CouplingEngine.Benchmarks;

// Runs the benchmarks whose names contain one of the arguments, or all of them, and prints a Markdown table.
Type[] types = typeof(IBenchmark).Assembly.GetTypes();
var chosen = types.Where(IsBenchmark).Where(IsChosen).OrderBy(type => type.Name);

// Before any clock starts.
_ = Bench.Couple;

string processor = $"{ProcessorName()} {RuntimeInformation.ProcessArchitecture}, {Environment.ProcessorCount} cores";
string vectors = Vector512.IsHardwareAccelerated ? "with AVX-512" : "without AVX-512";
Console.WriteLine($"Hardware: {processor}, {vectors}; {RuntimeInformation.FrameworkDescription}.\n");
Console.WriteLine("| What | Figure | Baseline | Its figure | Ratio |\n| --- | ---: | --- | ---: | ---: |");
foreach (Type type in chosen)
{
    foreach (Figure figure in ((IBenchmark)Activator.CreateInstance(type)!).Measure())
    {
        Console.WriteLine(figure);
    }
}

static bool IsBenchmark(Type type) => type.IsClass && type.IsAssignableTo(typeof(IBenchmark));

bool IsChosen(Type type) =>
    args.Length == 0 || args.Any(name => type.Name.Contains(name, StringComparison.OrdinalIgnoreCase));

static string ProcessorName()
{
    const string CpuInfo = "/proc/cpuinfo";
    if (!File.Exists(CpuInfo))
    {
        return "";
    }

    string? model = File.ReadLines(CpuInfo)
        .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
    return model?.Split(": ")[^1] ?? "";
}
