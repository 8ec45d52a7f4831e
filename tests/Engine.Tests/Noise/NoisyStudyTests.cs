using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Engine.Tests.Noise;

/// <summary>Samples and social costs of stochastic models.</summary>
public sealed class NoisyStudyTests : IDisposable
{
    private const string VaryDrift = """{ "parameter": "f.drift", "distribution": "normal", "mean": 0, "sd": 1 }""";

    /// <summary>A number that is no parameter, so that the model is built for each draw. It keeps its value.</summary>
    private const string VarySeries = """{ "parameter": "f.push", "distribution": "discrete", "values": [0] }""";

    private const string SocialCost = """{ "kind": "social_cost", "years": [2020], "discount": [{ "rate": 0.03 }] }""";

    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_sample_with_nothing_to_vary_gives_the_spread_of_a_random_walk()
    {
        const int Draws = 4000;

        StudyResult result = await TestEngine.RunJsonAsync(Walk($""" "draws": {Draws} """));

        // Four steps have the variance 4. The standard error of a normal sample's sd is sd/√(2n).
        Assert.Equal(0, result.Value("walk_mean", 3), 4 * 2 / Math.Sqrt(Draws));
        Assert.Equal(2, result.Value("walk_sd", 3), 4 * 2 / Math.Sqrt(2 * Draws));
        Assert.Contains("random draws", result.Summary);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public async Task Threads_and_batches_change_no_digit()
    {
        StudyResult one = await TestEngine.RunJsonAsync(Walk(""" "draws": 300 """), new() { Threads = 1 });
        StudyResult many = await TestEngine.RunJsonAsync(
            Walk(""" "draws": 300, "batch": 200 """),
            new() { Threads = 3 }
        );

        Assert.Equal(one.Rows, many.Rows);
    }

    [Theory]
    [InlineData("test.noise")]
    [InlineData("test.plain_noise")]
    public async Task One_plan_gives_each_draw_the_numbers_that_it_has_alone(string module)
    {
        const string Keys = """ "draws": 11, "percentiles": [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100] """;
        StudyResult sample = await TestEngine.RunJsonAsync(Walk(Keys, module));

        List<double> alone = [];
        for (int draw = 0; draw < 11; draw++)
        {
            StudyResult single = await TestEngine.RunJsonAsync(Walk($"""{Keys}, "only": {draw}""", module));
            alone.Add(single.Value("walk", 3));
        }

        // These percentiles of eleven values are the values themselves.
        double[] sorted = [.. Enumerable.Range(0, 11).Select(rank => sample.Value($"walk_p{10 * rank:00}", 3))];
        Assert.Equal(11, alone.Distinct().Count());
        Assert.All(alone.Order().Zip(sorted), pair => Assert.Equal(pair.First, pair.Second, 1e-14));
    }

    [Fact]
    public async Task One_plan_and_a_model_for_each_draw_agree_exactly()
    {
        StudyResult onePlan = await TestEngine.RunJsonAsync(Walk(""" "draws": 20 """));
        StudyResult rebuilt = await TestEngine.RunJsonAsync(Walk($""" "draws": 20, "vary": [{VarySeries}] """));

        Assert.Equal(onePlan.Rows, rebuilt.Rows);
    }

    [Fact]
    public void Both_ways_give_the_runs_for_sobol_indices_the_same_noise()
    {
        Ensemble ensemble = EnsembleOf(Walk($""" "draws": 2, "sobol": true, "vary": [{VaryDrift}] """));

        for (int run = 0; run < 2 * ensemble.RunsPerSobolDraw; run++)
        {
            double[] rebuilt = ensemble.CaseOf(run, sobol: true).Model.InitialValues;
            foreach (var (index, independent) in ensemble.Independents.Index())
            {
                Assert.Equal(rebuilt[independent.Slot], ensemble.ValueOfIndependent(index, run, sobol: true));
            }
        }
    }

    [Fact]
    public async Task Sobol_indices_leave_the_noise_its_share_of_the_variance()
    {
        StudyResult result = await TestEngine.RunJsonAsync(
            Walk($""" "draws": 10000, "sobol": true, "vary": [{VaryDrift}] """)
        );

        // After four steps the drift has added the variance 16, and the noise 4.
        Assert.Equal(0.8, result.Value("walk_sobol_first", 3, "f.drift"), 0.05);
        Assert.Equal(0.8, result.Value("walk_sobol_total", 3, "f.drift"), 0.05);
    }

    [Theory]
    [InlineData("test.noisy_damage")]
    [InlineData("test.plain_noisy_damage")]
    public async Task Noise_that_adds_to_the_loss_cancels_from_a_social_cost(string damage)
    {
        string sample = $$"""{ "kind": "sample", "draws": 9, "record": ["loss_share"], "study": {{SocialCost}} }""";

        StudyResult quiet = await TestEngine.RunJsonAsync(Damages(damage, range: 0, SocialCost));
        StudyResult noisy = await TestEngine.RunJsonAsync(Damages(damage, range: 0.01, SocialCost));
        StudyResult sampled = await TestEngine.RunJsonAsync(Damages(damage, range: 0.01, sample));

        double cost = quiet.Series("scc_3pct")[0];
        Assert.Equal(cost, noisy.Series("scc_3pct")[0], 1e-6 * cost);
        Assert.Equal(cost, sampled.Series("scc_mean_3pct")[0], 1e-6 * cost);
        Assert.Equal(0, sampled.Series("scc_sd_3pct")[0], 1e-6 * cost);
        Assert.All(sampled.Series("loss_share_sd"), sd => Assert.InRange(sd, 0.001, 0.005));
    }

    [Fact]
    public void Noise_moves_only_what_follows_from_it()
    {
        Ensemble ensemble = EnsembleOf(
            Damages("test.noisy_damage", range: 0.01, """{ "kind": "sample", "record": ["loss_share"] }""")
        );

        Plan plan = DrawRecorder.TryCreate(ensemble)!.CreatePlan();

        Assert.Equal(["damage"], plan.MovedComponents.Select(component => component.Name));
    }

    [Fact]
    public void The_config_of_a_draw_without_streams_gets_no_further_key()
    {
        Ensemble ensemble = EnsembleOf(File.ReadAllText(Repository.Config("scc-own-damage")));

        Assert.Null(ensemble.CaseOf(run: 5, sobol: false).Config["noise_draw"]);
    }

    [Fact]
    public void A_sample_with_neither_noise_nor_anything_to_vary_is_refused()
    {
        var error = Assert.Throws<InputException>(() =>
            Experiment.Load(
                Repository.Config("scc-own-damage"),
                set: ["study.vary=[]", "study.sobol=null", "study.design=null"]
            )
        );

        Assert.Contains("nothing to vary, and no module uses random numbers", error.Message);
    }

    [Theory]
    [InlineData(""" "sobol": true """, "'sobol' applies to the entries of 'vary'")]
    [InlineData(""" "design": "grid" """, "'design' applies to the entries of 'vary'")]
    public void A_sample_that_needs_something_to_vary_is_refused(string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => EnsembleOf(Walk(keys))).Message);

    private static string Walk(string keys, string module = "test.noise") =>
        $$"""
            {
              "version": 1,
              "seed": 5,
              "time": { "start": 0, "end": 3, "step": 1 },
              "modules": { "f": { "use": "{{module}}" } },
              "study": { "kind": "sample", "record": ["walk"], {{keys}} }
            }
            """;

    /// <summary>The economy's paths are given, so consumption falls in proportion to the loss.</summary>
    private static string Damages(string module, double range, string study) =>
        $$"""
            {
              "version": 1,
              "modules": {
                "economy": { "use": "scenario.economy", "preset": "minicam" },
                "carbon": { "use": "fair.co2", "preset": "saturating" },
                "climate": { "use": "climate.two_layer", "preset": "2007" },
                "damage": { "use": "{{module}}", "range": {{range}} }
              },
              "study": {{study}}
            }
            """;

    private Ensemble EnsembleOf(string config) =>
        new(Experiment.Load(_scratch.Write("test.json", config), catalog: TestEngine.Catalog).Cases[0]);
}
