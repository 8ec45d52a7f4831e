using CouplingEngine.Bus;
using CouplingEngine.Studies.Sample;
using CouplingEngine.Studies.SocialCost;

namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>Named discount rules, price years and the certainty equivalent, on a model of the whole world.</summary>
public class CostReportingTests
{
    private const string Config = "fair-social-cost";
    private const string Cost = "scc_epa_2pct";

    private static readonly string[] Basis = ["study.years=[2020]", """study.discount=["epa_2pct"]"""];

    [Fact]
    public async Task A_named_rule_is_Ramsey_s_with_its_terms()
    {
        string terms = $$"""{ "time_preference": {{Math.Exp(0.004618785) - 1}}, "inequality_aversion": 1.421158057 }""";
        StudyResult result = await RunAsync($"""study.discount=["epa_2.5pct", {terms}]""");
        Assert.Equal(result.Value("scc_ramsey_0.462947pct_1.421158057", 2020), result.Value("scc_epa_2.5pct", 2020));
    }

    [Fact]
    public void The_built_in_deflator_takes_2005_to_2020_as_EPA_does() =>
        Assert.Equal(113.648 / 87.504, UsDeflator.Levels[2020] / UsDeflator.Levels[2005], 1e-12);

    [Fact]
    public async Task Later_years_follow_the_published_deflator()
    {
        StudyResult earlier = await RunAsync("study.price_year=2020");
        StudyResult later = await RunAsync("study.price_year=2024");
        Assert.Equal(125.587 / 105.377, later.Value(Cost, 2020) / earlier.Value(Cost, 2020), 1e-12);
        Assert.Equal("USD2024/tCO2", later.Headline[0].Unit);
        Assert.Contains("Bureau of Economic Analysis", later.Summary);
    }

    [Fact]
    public async Task A_deflator_of_one_s_own_comes_first()
    {
        using var folder = new TemporaryFolder();
        string file = folder.Write("prices.csv", "year,level\n2007,50\n2020,100\n").Replace('\\', '/');
        double inModelPrices = (await RunAsync()).Value(Cost, 2020);
        string[] deflators =
        [
            """study.deflator={ "2007": 50, "2020": 100 }""",
            $$"""study.deflator={ "file": "{{file}}", "unit": "1" }""",
            """conversions={ "USD2020/USD2007": 2 }""",
        ];
        foreach (string deflator in deflators)
        {
            StudyResult result = await RunAsync("study.price_year=2020", deflator);
            Assert.Equal(2 * inModelPrices, result.Value(Cost, 2020), 1e-12 * inModelPrices);
            Assert.Empty(result.Warnings);
        }
    }

    [Theory]
    [InlineData("study.price_year=2090", "has no value for 2090; it has 1960 to 2025. Give the study price levels")]
    [InlineData("""study.deflator={ "2005": 1, "2020": 2 }""", "Add 'price_year'.")]
    [InlineData("""study.discount=["epa_3pct"]""", "Choose epa_1.5pct, epa_2pct, epa_2.5pct")]
    [InlineData("""study.discount=[{ "rule": "epa_2pct", "rate": 0.02 }]""", "give either")]
    [InlineData("""study.equity={ "reference": "World" }""", "in each country or region")]
    public async Task What_cannot_be_reported_is_refused(string change, string message) =>
        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => RunAsync(change))).Message);

    /// <summary>
    /// The first of these runs in lanes. The second is no parameter, so each draw has a model of its own.
    /// </summary>
    [Theory]
    [InlineData("modules.damage.quadratic", 0.002, 0.02)]
    [InlineData("study.discount[0].time_preference", 0.01, 0.02)]
    public async Task The_certainty_equivalent_weighs_draws_by_marginal_utility(string path, double low, double high)
    {
        const string Inner = """
            { "kind": "social_cost", "years": [2100], "emissions": "inputs.emissions_total",
              "discount": [{ "time_preference": 0.01, "inequality_aversion": 2, "varied": true }] }
            """;
        double weightedSum = 0;
        double sumOfWeights = 0;
        foreach (double value in (double[])[low, high])
        {
            StudyResult draw = await TestEngine.RunAsync(Config, "co2", $"study={Inner}", $"{path}={value}");
            double weight = Math.Pow(draw.Value("consumption", 2100) / draw.Value("population", 2100), -2);
            weightedSum += weight * draw.Value("scc_varied", 2100);
            sumOfWeights += weight;
        }

        string vary = $$"""{ "parameter": "{{path}}", "distribution": "discrete", "values": [{{low}}, {{high}}] }""";
        string study =
            $$"""study={ "kind": "sample", "design": "grid", "draws": 2, "vary": [{{vary}}], "study": {{Inner}} }""";
        StudyResult sample = await TestEngine.RunAsync(Config, "co2", study);
        double expected = weightedSum / sumOfWeights;
        Assert.Equal(expected, sample.Value("scc_certain_varied", 2100), 1e-6 * expected);
        Assert.DoesNotContain(sample.Rows, row => row.Variable.Contains("weight"));
    }

    [Fact]
    public async Task A_sample_shows_the_cost_of_each_pulse()
    {
        const string Study = """
            study={ "kind": "sample", "draws": 4,
                    "vary": [{ "parameter": "damage.quadratic",
                               "distribution": "uniform", "min": 0.002, "max": 0.004 }],
                    "study": { "kind": "social_cost", "years": [2020, 2030], "discount": ["epa_2pct"],
                               "emissions": "inputs.emissions_total" } }
            """;
        StudyResult sample = await TestEngine.RunAsync(Config, "co2", Study);
        Assert.Equal(
            [2020, 2030],
            sample.Headline.Where(row => row.Variable == "scc_mean_epa_2pct").Select(row => row.Year)
        );
    }

    [Fact]
    public void Replies_that_lack_the_weights_give_a_mean_and_no_certainty_equivalent()
    {
        Case studyCase = Experiment.Load(Repository.Config(Config), ["co2"], Basis, TestEngine.Catalog).Cases[0];
        var study = (IEnsembleStudy)studyCase.Study;
        Dictionary<string, object> journaled = new()
        {
            ["Values"] = new[] { 7.0 },
            ["Sums"] = new double[study.Columns.Count(column => column is { MeanOnly: true, IsAuxiliary: false })],
            ["Failures"] = Array.Empty<FailedRun>(),
        };
        var statistics = new EnsembleStatistics([.. study.Columns], draws: 1);
        statistics.Add(PayloadSerializer.Unpack<SampleBatch>(PayloadSerializer.Pack(journaled)));

        double[] means = [.. study.Columns.Select(statistics.MeanOf)];
        Assert.Equal(7, means[0]);
        Assert.Empty(study.StatisticsFrom(means));
    }

    private static Task<StudyResult> RunAsync(params string[] changes) =>
        TestEngine.RunAsync(Config, "co2", [.. Basis, .. changes]);
}
