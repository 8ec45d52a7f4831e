namespace CouplingEngine.Engine.Tests.Questions;

public class SweepTests
{
    private const string Optimize =
        """{"kind":"optimize","maximize":"welfare","limits":[{"quantity":"temperature","max":9}]}""";

    [Fact]
    public async Task Each_point_equals_a_run_of_its_own_whatever_the_number_of_threads()
    {
        const string Keys = """
            "over": {
              "modules.climate.sensitivity": [2, 4],
              "modules.damage.quadratic": { "from": 0.001, "to": 0.004, "count": 16 }
            },
            "record": { "scc": { "of": "scc", "year": 2005 } }
            """;
        var experiment = Experiment.Load(Repository.Config("dice1999"), ["drouet-optimal"], [Sweep(Keys)]);

        StudyResult oneThread = (await experiment.RunAsync(new RunOptions { Threads = 1 })).Cases[0].Result;
        StudyResult threeThreads = (await experiment.RunAsync(new RunOptions { Threads = 3 })).Cases[0].Result;
        StudyResult alone = await TestEngine.RunAsync(
            "dice1999",
            "drouet-optimal",
            "modules.climate.sensitivity=4",
            "modules.damage.quadratic=0.0012"
        );

        Assert.Equal(32, oneThread.Rows.Count);
        Assert.Equal(oneThread.Rows, threeThreads.Rows);
        Assert.Equal(alone.Value("scc", 2005), oneThread.Value("scc", 2005, "sensitivity=4/quadratic=0.0012"), 1e-4);
    }

    [Fact]
    public async Task An_infeasible_point_is_listed_and_the_rest_kept()
    {
        StudyResult result = await TestEngine.RunAsync(
            "dice1999",
            "drouet-optimal",
            Sweep(""" "over":{"study.limits[0].max":[0.1,2.5]}""")
        );

        Assert.Equal(["infeasible", "done"], result.Tables[0].Rows.Select(row => row[^2].Text));
        Assert.Equal("max=2.5", Assert.Single(result.Rows, row => row.Variable == "welfare").Subcase);
    }

    [Fact]
    public async Task A_sweep_can_wrap_a_study_that_uses_the_bus_itself()
    {
        const string Oracle = """
            { "kind": "oracle", "maximize": "welfare", "coupling": { "quantity": "concentration" },
              "limits": [{ "quantity": "temperature", "max": 3 }], "tolerance": 0.0005 }
            """;

        StudyResult result = await TestEngine.RunAsync(
            "oracle-simple",
            "temperature-2.5",
            $$$"""study={"kind":"sweep","study":{{{Oracle}}},"over":{"study.limits[0].max":[2.5,3]}}"""
        );

        Assert.Equal(26802.926, result.Value("welfare", subcase: "max=2.5"), 0.8);
    }

    [Fact]
    public async Task A_root_search_finds_the_sensitivity_behind_an_equilibrium()
    {
        StudyResult result = await TestEngine.RunJsonAsync(
            """
            {
              "version": 1,
              "time": { "start": 2000, "end": 4000 },
              "modules": { "climate": { "use": "climate.one_box" } },
              "inputs": { "concentration": { "unit": "GtC", "values": 2360 } },
              "study": {
                "kind": "sweep",
                "solve": {
                  "for": "modules.climate.sensitivity", "between": [1, 5],
                  "of": "temperature", "take": "max", "target": 7
                }
              }
            }
            """
        );

        // Four times the reference carbon is two doublings.
        Assert.Equal(3.5, result.Value("sensitivity"), 1e-5);
    }

    [Theory]
    [InlineData(""" "over":{"modules.climate.sensitivity":[2,400]}""", "400 is out of range")]
    [InlineData(""" "over":{"modules.climate.sensitivity":[2]},"record":{"x":{"of":"sccc"}}""", "Did you mean 'scc'?")]
    [InlineData(""" "over":{}""", "nothing to vary")]
    public void A_bad_grid_is_refused_before_any_run(string keys, string message)
    {
        string config = Repository.Config("dice1999");

        var error = Assert.Throws<InputException>(() => Experiment.Load(config, set: [Sweep(keys)]));

        Assert.Contains(message, error.Message);
    }

    private static string Sweep(string keys) => $$"""study={"kind":"sweep","study":{{Optimize}},{{keys}}}""";
}
