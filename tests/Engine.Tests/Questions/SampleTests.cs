namespace CouplingEngine.Engine.Tests.Questions;

[Module("test.ishigami", "The function of Ishigami and Homma (1990), with a = 7 and b = 0.1.")]
internal sealed class Ishigami : PlainModule
{
    private readonly Parameter _x1 = Angle("x1");
    private readonly Parameter _x2 = Angle("x2");
    private readonly Parameter _x3 = Angle("x3");
    private readonly Output _y = new("y", "1", QuantityKind.Scalar, "The value.");

    public override void Advance(PlainStep step) =>
        step[_y] = Math.Sin(step[_x1]) * (1 + 0.1 * Math.Pow(step[_x3], 4)) + 7 * Math.Pow(Math.Sin(step[_x2]), 2);

    private static Parameter Angle(string name) => new(name, "1", "An argument.") { Default = 0 };
}

[Module("test.root", "The square root of a parameter.")]
internal sealed class SquareRoot : GenericModule
{
    private readonly Parameter _x = new("x", "1", "The argument.") { Default = 1 };
    private readonly Output _y = new("y", "1", QuantityKind.Scalar, "The root.");

    [Phase]
    public void Take<T>(Step<T> step)
        where T : struct, IReal<T> => step[_y] = T.Sqrt(step[_x]);
}

public class SampleTests
{
    private const string Config = "scc-own-damage";
    private static readonly string[] FewDraws = ["study.draws=150", "study.sobol=false"];

    [Fact]
    public async Task Sobol_indices_match_those_of_the_ishigami_function()
    {
        string vary = string.Join(',', Enumerable.Range(1, 3).Select(UniformAngle));

        StudyResult result = await TestEngine.RunJsonAsync(
            OneYear("test.ishigami", $$""" "draws": 40000, "batch": 5000, "sobol": true, "vary": [{{vary}}] """)
        );

        // The parts of the variance: of x1 alone, of x2 alone, and of x1 and x3 together.
        double first = Math.Pow(1 + 0.1 * Math.Pow(Math.PI, 4) / 5, 2) / 2;
        double second = 49.0 / 8;
        double joint = 0.01 * Math.Pow(Math.PI, 8) * 8 / 225;
        double variance = first + second + joint;
        Assert.Equal(3.5, result.Value("y_mean"), 4 * result.Value("y_se"));
        Assert.Equal(Math.Sqrt(variance), result.Value("y_sd"), 0.05);

        var sobolRows = result.Tables.Single(table => table.Name == "sobol").Rows;
        foreach (var (row, alone, total) in sobolRows.Zip([first, second, 0], [first + joint, second, joint]))
        {
            AssertWithin(alone / variance, row[3..6]);
            AssertWithin(total / variance, row[6..9]);
        }

        Assert.Equal(second / variance, result.Value("y_sobol_first", subcase: "f.x2"), 0.02);

        static string UniformAngle(int index) =>
            $$"""{ "parameter": "f.x{{index}}", "distribution": "uniform", "min": {{-Math.PI}}, "max": {{Math.PI}} }""";

        // Twice the 95% margin is four standard errors.
        static void AssertWithin(double expected, Cell[] interval)
        {
            double margin = interval[2].Number!.Value - interval[0].Number!.Value;
            Assert.InRange(margin, 0.001, 0.015);
            Assert.Equal(expected, interval[0].Number!.Value, 2 * margin);
        }
    }

    [Fact]
    public async Task Threads_and_batches_change_no_digit_but_the_seed_does()
    {
        List<ResultRow> alone = await RowsAsync(threads: 1, "study.batch=1");

        Assert.Equal(alone, await RowsAsync(threads: 3, "study.batch=1000"));
        Assert.NotEqual(alone, await RowsAsync(threads: 1, "seed=1"));

        static async Task<List<ResultRow>> RowsAsync(int threads, string change)
        {
            var experiment = Experiment.Load(Repository.Config(Config), set: ["study.draws=150", change]);
            RunRecord run = await experiment.RunAsync(new RunOptions { Threads = threads });
            return run.Cases[0].Result.Rows;
        }
    }

    [Fact]
    public async Task Draws_rerun_one_by_one_average_to_the_samples_mean()
    {
        const string Outputs = """
            outputs={ "peak": { "of": "temperature", "take": "max", "factor": 2 },
                      "when": { "of": "fossil_co2", "take": "peak_year" },
                      "ratio": { "of": "temperature", "relative_to": 2050 } }
            """;
        string[] set =
        [
            "study.draws=3",
            "study.sobol=false",
            """study.record=["peak","when","ratio"]""",
            "study.years=[2100]",
            Outputs,
        ];

        StudyResult sample = await TestEngine.RunAsync(Config, "default", set);
        StudyResult[] draws = await Task.WhenAll(
            Enumerable
                .Range(0, 3)
                .Select(draw => TestEngine.RunAsync(Config, "default", [.. set, $"study.only={draw}"]))
        );

        Assert.Equal(draws.Average(draw => draw.Value("scc_3pct", 2020)), sample.Value("scc_mean_3pct", 2020), 1e-5);
        Assert.Equal(draws.Average(draw => draw.Value("peak")), sample.Value("peak_mean"), 1e-9);
        Assert.Equal(draws.Average(draw => draw.Value("when")), sample.Value("when_mean"), 1e-9);
        Assert.Equal(draws.Average(draw => draw.Value("ratio", 2100)), sample.Value("ratio_mean", 2100), 1e-9);
    }

    [Fact]
    public async Task Failed_draws_are_counted_and_listed_and_spoil_no_neighbor()
    {
        // The grid is -2.5, -1.5, ... 16.5.
        const string Keys = """
            "draws": 20, "design": "grid",
            "vary": [{ "parameter": "f.x", "distribution": "uniform", "min": -3, "max": 17 }]
            """;

        StudyResult result = await TestEngine.RunJsonAsync(OneYear("test.root", Keys));

        Assert.Equal(Outcome.NotConverged, result.Outcome);
        Assert.Contains("3 of 20 draws gave no result", result.Summary);

        var failures = result.Tables.Single().Rows;
        Assert.Equal([-2.5, -1.5, -0.5], failures.Select(row => Math.Round(row[2].Number!.Value, 9)));
        Assert.Contains("gave NaN for 'y'", failures[0][^1].Text);

        double meanOfTheRest = Enumerable.Range(0, 17).Average(i => Math.Sqrt(i + 0.5));
        Assert.Equal(meanOfTheRest, result.Rows.Single(row => row.Variable == "y_mean").Value, 1e-12);
    }

    [Fact]
    public async Task An_optimization_is_repeated_for_each_draw_and_infeasible_ones_are_an_answer()
    {
        StudyResult direct = await Examples.ResultAsync("dice2016r", "below-3");
        StudyResult result = await TestEngine.RunAsync(
            "dice-uncertain",
            "optimal",
            "study.draws=2",
            """study.study.limits=[{"quantity":"temperature","max":9}]""",
            """study.vary=[{"parameter":"study.limits[0].max","distribution":"discrete","values":[1,3]}]"""
        );

        Assert.Equal(direct.Value("scc", 2050), result.Value("scc_mean", 2050), 1e-6);
        Assert.Equal("infeasible", Assert.Single(result.Tables.Single().Rows)[^2].Text);
    }

    [Fact]
    public async Task The_oracle_method_can_be_sampled()
    {
        string[] set = ["""modules.climate={"use":"climate.udeb"}""", "study.coupling.years=[2035,2085,2135,2185]"];

        StudyResult direct = await TestEngine.RunAsync("oracle-simple", "temperature-2.5", set);

        var experiment = Experiment.Load(Repository.Config("oracle-simple"), ["temperature-2.5"], set);
        ConfigNode oracle = experiment.Cases[0].Config["study"]!;

        StudyResult result = await TestEngine.RunAsync(
            "oracle-simple",
            "temperature-2.5",
            set[0],
            $$"""
            study={"kind":"sample","draws":2,"design":"grid","record":["welfare"],"percentiles":[0,100],
                   "study":{{oracle}},
                   "vary":[{"parameter":"climate.sensitivity","distribution":"discrete","values":[2.5,3]}]}
            """
        );

        Assert.Equal(direct.Value("welfare"), result.Value("welfare_p00"), 1e-9);
        Assert.True(result.Value("welfare_p100") > result.Value("welfare_p00"));
    }

    [Theory]
    [InlineData("study.vary[0].max=null", "Truncate it with \"max\": 30")]
    [InlineData(
        """study.vary[1]={"parameter":"damage.quadratic","distribution":"normal","mean":0,"sd":1}""",
        "\"min\": -1 and \"max\": 1"
    )]
    [InlineData(
        """study.vary[1]={"parameter":"study.pulse","distribution":"normal","mean":1,"sd":1}""",
        "truncate it with 'min' and 'max'"
    )]
    [InlineData("study.vary[1].parameter=damage.quadratik", "Did you mean 'damage.quadratic'?")]
    [InlineData("study.vary[1].parameter=damage.higher_exponents[3]", "no parameter")]
    [InlineData("study.vary[1].parameter=climate.sensitivity", "listed twice")]
    [InlineData("modules.climate.feedback_factor=0.6", "would change nothing")]
    [InlineData("study.vary[1].mean=1", "unknown key 'mean'")]
    [InlineData("study.vary[1].sd=null", "'sd' is missing")]
    [InlineData("study.vary[1].max=1e-9", "next to nothing")]
    [InlineData("study.design=grid", "Set 'draws' to 125")]
    [InlineData("study.only=150", "Give a number below")]
    [InlineData("study.years=[1700]", "none of these years")]
    [InlineData("""study.record=["temperatur"]""", "Did you mean 'temperature'?")]
    [InlineData("""study.vary[1]={"parameter":"damage.quadratic","column":"a"}""", "there are no members")]
    public void A_faulty_sample_is_refused_before_it_runs(string change, string remedy)
    {
        string[] set = [.. FewDraws, change];

        var error = Assert.Throws<InputException>(() => Experiment.Load(Repository.Config(Config), set: set));

        Assert.Contains(remedy, error.Message);
    }

    private static string OneYear(string module, string keys) =>
        $$"""
            {
              "version": 1,
              "time": { "start": 0, "end": 0 },
              "modules": { "f": { "use": "{{module}}" } },
              "study": { "kind": "sample", "record": ["y"], {{keys}} }
            }
            """;
}
