using System.Globalization;

namespace CouplingEngine.Benchmarks;

/// <summary>The optimal policy of DICE-2016R, and Kosugi's map.</summary>
internal sealed class DiceBenchmark : IBenchmark
{
    /// <summary>Nordhaus's result, against which both sides show how near they come.</summary>
    private const double Welfare = 4517.314680;

    public IEnumerable<Figure> Measure()
    {
        string script = Path.Combine(Bench.Root, "tests", "Benchmarks", "dice2016r_scipy.py");
        string[] printed = Bench.Execute(Bench.Python, script).Split();
        double scipySeconds = double.Parse(printed[0], CultureInfo.InvariantCulture);
        double scipyWelfare = double.Parse(printed[1], CultureInfo.InvariantCulture);

        Experiment usual = Bench.Load("dice2016r", "optimal");
        Experiment longer = Bench.Load("dice2016r", "optimal", "time.end=7010");
        double reached = Bench.Run(usual).Rows.Single(row => row.Variable == "welfare").Value;
        double warm = Timing.Warm(() => Bench.Run(usual), warmUpSeconds: 3);
        yield return new Figure(
            $"DICE-2016R optimum with all results, warm (welfare within {Math.Abs(reached - Welfare):G1})",
            warm,
            "s",
            $"SciPy SLSQP on finite differences (within {Math.Abs(scipyWelfare - Welfare):G1})",
            scipySeconds
        );
        yield return new Figure(
            "The same with 1,000 periods",
            Timing.Warm(() => Bench.Run(longer)),
            "s",
            "100 periods",
            warm
        );
        yield return new Figure(
            "The same as a command, with `--no-report`",
            Timing.Median(7, () => Bench.CoupleRun(Bench.Config("dice2016r"), "--case", "optimal", "--no-report")),
            "s",
            "SciPy's solver alone",
            scipySeconds
        );
        yield return new Figure(
            "Kosugi's map, 900 optima, as a command",
            Timing.Once(() => Bench.CoupleRun(Bench.Config("abrupt-change-contours"), "--case", "exponent-2")),
            "s"
        );
    }
}
