using System.Globalization;
using System.Runtime.Intrinsics;
using System.Text.Json;
using CouplingEngine.Bus.Nats;
using CouplingEngine.Contracts;
using CouplingEngine.Core.Numbers;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Benchmarks;

/// <summary>
/// Sampling against NumPy, lanes against single runs, and two threads against one. Each sample is timed whole, with
/// its statistics.
/// </summary>
internal sealed class EnsembleBenchmark : IBenchmark
{
    private const int Members = 10_000;
    private const string Marten = "scc-temperature-models";
    private const string Udeb = "minicam/saturating/udeb/grid10000";

    private static readonly string[] OneCost =
    [
        """study.study.losses={"dice2007":"dice2007.loss_share"}""",
        """study.study.discount=[{"rate":0.03}]""",
        "study.record=[]",
    ];

    // All that a calibration varies is an independent variable, so that nothing is computed once for all members; the
    // baseline's one parameter decides the mean.
    private static readonly string FairSample =
        "study="
        + JsonSerializer.Serialize(
            new
            {
                kind = "sample",
                draws = Members,
                design = "latin_hypercube",
                years = new[] { 2020, 2050, 2100, 2200, 2300 },
                vary = new object[]
                {
                    new
                    {
                        parameter = "climate.heat_transfers[0]",
                        distribution = "uniform",
                        min = 0.8,
                        max = 2,
                    },
                    new
                    {
                        parameter = "co2.base_response",
                        distribution = "discrete",
                        values = new[] { 29 },
                    },
                    new
                    {
                        parameter = "co2.baseline",
                        distribution = "discrete",
                        values = new[] { 278.3 },
                    },
                    new
                    {
                        parameter = "forcing.scale_co2",
                        distribution = "discrete",
                        values = new[] { 1 },
                    },
                },
            }
        );

    public IEnumerable<Figure> Measure()
    {
        Experiment udeb = Bench.Load(Marten, Udeb, OneCost);
        Experiment fair = Bench.Load("fair-ssp245", "ssp245-central", FairSample);
        StudyResult udebDrivers = Bench.Run(
            Bench.Load(Marten, Udeb, "study.only=0", """study.study.responses=["forcing"]""")
        );
        StudyResult fairDrivers = Bench.Run(
            Bench.Load("fair-ssp245", "ssp245-central", "inputs.emissions_total.unit=GtCO2/yr")
        );

        double one = Seconds(udeb, threads: 1);
        yield return new Figure(
            "UDEB, 10,000 draws with base and pulse, 1800 to 2300, one thread",
            one,
            "s",
            "NumPy",
            NumPy("udeb", udebDrivers, Mean(udeb, "scc_mean_dice2007_3pct"))
        );
        yield return new Figure("The same on two threads", Seconds(udeb, threads: 2), "s", "one thread", one);
        yield return WorkersOnNatsAsync("The same", udeb).GetAwaiter().GetResult();
        Experiment larger = Bench.Load(Marten, Udeb, [.. OneCost, "study.draws=50000"]);
        yield return WorkersOnNatsAsync("50,000 such draws", larger).GetAwaiter().GetResult();
        yield return new Figure(
            "FaIR, 10,000 members, 1750 to 2300, one thread",
            Seconds(fair, threads: 1),
            "s",
            "NumPy",
            NumPy("fair", fairDrivers, Mean(fair, "temperature_mean"))
        );
        yield return LanesAgainstSingleRuns("UDEB", udeb.Cases[0].Model, "climate.feedback_factor");
        yield return LanesAgainstSingleRuns("FaIR", fair.Cases[0].Model, "climate.heat_transfers[0]");
        yield return new Figure(
            "Marten's Table 1, as a command",
            Timing.Once(() => Bench.CoupleRun(Bench.Config(Marten))),
            "s"
        );
        yield return new Figure(
            "FaIR, a million members, as a command: peak memory",
            Memory(1_000_000),
            "MB",
            "10,000 members",
            Memory(Members)
        );
    }

    private static double Memory(int members) =>
        Bench.PeakMemory(
            Bench.Config("fair-ssp245"),
            "--case",
            "ssp245-central",
            "--set",
            FairSample,
            "--set",
            $"study.draws={members}",
            "--set",
            "study.years=null"
        );

    /// <summary>The master and the server run on the same two cores as the workers.</summary>
    private static async Task<Figure> WorkersOnNatsAsync(string name, Experiment experiment)
    {
        using var server = new NatsServer();
        server.AddWorker();
        await using NatsTransport nats = await NatsTransport.ConnectAsync(
            new NatsAddress(server.Url),
            experiment.Plugins,
            server.Folder,
            TimeSpan.FromSeconds(30),
            default
        );
        double one = Seconds(experiment, new RunOptions { Transport = nats });
        server.AddWorker();
        return new Figure(
            $"{name} on two NATS workers of one thread",
            Seconds(experiment, new RunOptions { Transport = nats }),
            "s",
            "one worker",
            one
        );
    }

    private static double Seconds(Experiment experiment, int threads) =>
        Seconds(experiment, new RunOptions { Threads = threads });

    private static double Seconds(Experiment experiment, RunOptions options)
    {
        _ = Timing.Median(3, Run);
        return Timing.Median(5, Run);

        void Run() => Bench.Run(experiment, options);
    }

    private static double Mean(Experiment experiment, string variable) =>
        Bench.Run(experiment).Rows.Last(row => row.Variable == variable).Value;

    private static double NumPy(string model, StudyResult drivers, double expected)
    {
        string file = Path.GetTempFileName();
        try
        {
            var paths = drivers
                .Rows.GroupBy(row => row.Variable)
                .ToDictionary(series => series.Key, series => series.Select(row => row.Value));
            File.WriteAllText(file, JsonSerializer.Serialize(paths));
            string output = Bench.Execute(
                Bench.Python,
                Path.Combine(Bench.Root, "tests", "Benchmarks", "ensemble_baselines.py"),
                model,
                $"{Members}",
                file
            );
            double[] answer = [.. output.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
            double seconds = answer[0];
            double mean = answer[1];
            bool agrees = Math.Abs(mean / expected - 1) < 1e-4;
            if (!agrees)
            {
                throw new InvalidOperationException(
                    $"The baseline of {model} gives {mean}, and the engine {expected}."
                );
            }

            return seconds;
        }
        finally
        {
            File.Delete(file);
        }
    }

    private static Figure LanesAgainstSingleRuns(string name, Model model, string path)
    {
        ParameterRef parameter = ParameterRef.All(model).Single(parameter => parameter.Path == path);
        var plan = new Plan(
            model,
            [parameter.Independent],
            model.SlotsOf(model.Quantities.Single(quantity => quantity.Name == "temperature"))
        );
        return new Figure(
            $"{name}, one member in vector lanes",
            Vector512.IsHardwareAccelerated ? PerMember<WideLanes>() : PerMember<Lanes>(),
            "s",
            "one at a time",
            PerMember<Float64>()
        );

        double PerMember<T>()
            where T : struct, IReal<T>, ILanes<T>
        {
            using var run = new Run<T>(plan);
            double seconds = Timing.Warm(() =>
            {
                run.Set(0, parameter.Value);
                run.Evaluate();
            });
            return seconds / T.Count;
        }
    }
}
