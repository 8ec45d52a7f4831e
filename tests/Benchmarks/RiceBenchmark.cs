using System.Globalization;
using System.Text.Json;
using CouplingEngine.Core.Dimensions;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Benchmarks;

/// <summary>The optima and the equilibria of RICE-2010.</summary>
internal sealed class RiceBenchmark : IBenchmark
{
    /// <summary>In K: both sides have to reach the same peak warming, or the comparison says nothing.</summary>
    private const double PeakTolerance = 0.0005;

    private static readonly string[] Paths =
    [
        "population",
        "tfp",
        "sigma",
        "backstop_price",
        "emissions_land",
        "capital",
        "savings_rate",
        "negishi_weight",
    ];

    private static readonly string[] Parameters =
    [
        "damage_linear",
        "damage_quadratic",
        "coast_linear",
        "coast_quadratic",
        "welfare_scale",
    ];

    private static readonly Dictionary<string, (string What, string Baseline)> Problems = new()
    {
        ["cooperative"] = (
            "RICE's cooperative optimum, 900 controls, with all results, warm",
            "SciPy L-BFGS-B with a NumPy adjoint"
        ),
        ["nash"] = ("Its Nash equilibrium, verified, warm", "the same in best responses, unverified"),
        ["temperature-2"] = ("Its optimum below 2 K, with the limit's cost, warm", "SciPy SLSQP with that adjoint"),
    };

    public IEnumerable<Figure> Measure()
    {
        foreach (string line in RunBaseline().Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] printed = line.Split();
            double scipySeconds = double.Parse(printed[1], CultureInfo.InvariantCulture);
            double scipyPeak = double.Parse(printed[2], CultureInfo.InvariantCulture);

            Experiment experiment = Bench.Load("rice2010", printed[0]);
            double peak = Bench.Run(experiment).Rows.Single(row => row.Variable == "temperature_peak").Value;
            if (Math.Abs(peak - scipyPeak) > PeakTolerance)
            {
                throw new InvalidOperationException($"In {printed[0]}, SciPy peaks at {scipyPeak} K and not {peak} K.");
            }

            var (what, baseline) = Problems[printed[0]];

            // The compiler takes about ten of these long calls to finish optimizing.
            double seconds = Timing.Warm(() => Bench.Run(experiment), warmUpSeconds: 8);
            yield return new Figure(what, seconds, "s", baseline, scipySeconds);
        }

        string[] search = [Bench.Config("rice2010"), "--case", "nash", "--set", "study.search=true"];
        double memory = 0;
        double searchSeconds = Timing.Once(() => memory = Bench.PeakMemory(search));
        yield return new Figure("All 4,083 coalitions, as a command on two cores", searchSeconds, "s");
        yield return new Figure("Its peak memory", memory, "MB");
    }

    private static string RunBaseline()
    {
        // One core, like the engine.
        Environment.SetEnvironmentVariable("OPENBLAS_NUM_THREADS", "1");
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllText(file, JsonSerializer.Serialize(GivenValues()));
            return Bench.Execute(
                Bench.Python,
                "-B",
                Path.Combine(Bench.Root, "tests", "Benchmarks", "rice_scipy.py"),
                file
            );
        }
        finally
        {
            File.Delete(file);
        }
    }

    /// <summary>The exogenous paths by period and region, and the regions' parameters, from the base run.</summary>
    private static Dictionary<string, object> GivenValues()
    {
        Experiment published = Bench.Load("rice2010", "base");
        List<ResultRow> rows = Bench.Run(published).Rows;
        ParameterRef[] parameters = [.. ParameterRef.All(published.Cases[0].Model)];

        Dictionary<string, object> given = [];
        foreach (string name in Paths)
        {
            var elements = rows.Where(row =>
                IndexedName.Parse(row.Variable) is { Label: not null } parsed && parsed.Name == name
            );
            given[name] = elements.GroupBy(row => row.Year, row => row.Value).Select(Enumerable.ToArray).ToArray();
        }

        foreach (string name in Parameters)
        {
            var elements = parameters.Where(parameter => parameter.Declaration.BaseName() == name);
            given[name] = elements.Select(parameter => parameter.Value).ToArray();
        }

        return given;
    }
}
