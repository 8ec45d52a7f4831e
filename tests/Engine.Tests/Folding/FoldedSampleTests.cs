using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Engine.Tests.Folding;

/// <summary>A sample that is large enough to be folded gives what its draws give one by one.</summary>
public class FoldedSampleTests
{
    private const string Cost = "epa_2pct";

    /// <summary>Eighty years of all countries.</summary>
    private static readonly string[] Short = ["study.study.until=2100", "study.members=null"];

    [Fact]
    public async Task Its_statistics_are_those_of_the_single_draws()
    {
        string[] changes =
        [
            .. WithMortalityInIndia("[0.002, 0.02, 0.1]"),
            """study.study.equity={ "reference": "IND" }""",
            $"""study.record=["scc_{Cost}[IND]"]""",
            "study.percentiles=[100]",
        ];
        Experiment experiment = Experiment.Load(Repository.Config("give"), ["co2"], changes, TestEngine.Catalog);
        Assert.NotNull(((SampleStudy)experiment.Cases[0].Study).Prepared.Folded(monitor: default));
        StudyResult sample = (await experiment.RunAsync()).Cases[0].Result;

        List<StudyResult> draws = [];
        foreach (double coefficient in (double[])[0.002, 0.02, 0.1])
        {
            string single = $$"""
                study={ "kind": "social_cost", "years": [2020], "discount": ["{{Cost}}"], "price_year": 2020,
                        "until": 2100, "equity": { "reference": "IND" } }
                """;
            string outputs = """outputs={ "c": { "of": "consumption[IND]" }, "n": { "of": "population[IND]" } }""";
            draws.Add(
                await TestEngine.RunAsync(
                    "give",
                    "co2",
                    single,
                    outputs,
                    $"modules.mortality.coefficient[south_asia]={coefficient}"
                )
            );
        }

        foreach (string part in (string[])[Cost, $"mortality_{Cost}", $"{Cost}[IND]", $"agriculture_{Cost}[CAN]"])
        {
            AssertClose(draws.Average(draw => draw.Value($"scc_{part}", 2020)), sample.Value($"scc_mean_{part}", 2020));
        }

        AssertClose(
            draws.Max(draw => draw.Value($"scc_{Cost}[IND]", 2020)),
            sample.Value($"scc_p100_{Cost}[IND]", 2020)
        );

        double[] weights =
        [
            .. draws.Select(draw => Math.Pow(draw.Value("c", 2020) / draw.Value("n", 2020), -1.244459020)),
        ];
        double weightedSum = draws.Zip(weights, (draw, weight) => weight * draw.Value($"scc_{Cost}", 2020)).Sum();
        AssertClose(weightedSum / weights.Sum(), sample.Value($"scc_certain_{Cost}", 2020));
    }

    /// <summary>This carbon cycle iterates, so it and the climate run as they are.</summary>
    [Fact]
    public async Task A_climate_that_cannot_be_folded_runs_beside_the_rest()
    {
        const string Cycle = """
            modules.co2={ "use": "carbon.weakening_sinks", "start": 1750, "step": 1,
                          "initial_pools": [0, 0, 0, 0], "initial_cumulative_carbon": 0 }
            """;
        string[] changes = [.. WithMortalityInIndia("[0.004]"), "study.draws=1", Cycle];
        Experiment experiment = Experiment.Load(Repository.Config("give"), ["co2"], changes, TestEngine.Catalog);
        Assert.NotNull(((SampleStudy)experiment.Cases[0].Study).Prepared.Folded(monitor: default)?.WorldPlan);

        StudyResult sample = (await experiment.RunAsync()).Cases[0].Result;
        StudyResult single = await TestEngine.RunAsync("give", "co2", [.. changes, "study.only=0"]);
        AssertClose(single.Value($"scc_{Cost}", 2020), sample.Value($"scc_mean_{Cost}", 2020));
    }

    [Fact]
    public async Task A_draw_that_ruins_a_country_is_named()
    {
        string[] changes = WithMortalityInIndia("[0.002, 0.003, 0.5]");
        StudyResult plain = await TestEngine.RunAsync("give", "co2", changes);
        Assert.Contains(plain.Warnings, warning => warning.Message.Contains("'consumption[IND]' is zero or below"));

        StudyResult weighted = await TestEngine.RunAsync(
            "give",
            "co2",
            [.. changes, """study.study.equity={ "reference": "USA" }"""]
        );
        Assert.Equal(1, Assert.Single(weighted.Rows, row => row.Variable == "draws_failed").Value);
        Assert.Contains("is zero or below", weighted.Summary);
    }

    private static string[] WithMortalityInIndia(string values) =>
        [
            .. Short,
            "study.draws=3",
            "study.design=grid",
            $$"""
                study.vary=[{ "parameter": "mortality.coefficient[south_asia]",
                              "distribution": "discrete", "values": {{values}} }]
                """,
        ];

    /// <summary>A pulse of a million tons changes damages in their seventh digit.</summary>
    private static void AssertClose(double expected, double actual) =>
        Assert.Equal(expected, actual, 1e-6 * Math.Abs(expected));
}
