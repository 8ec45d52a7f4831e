namespace CouplingEngine.Engine.Tests.Plugins;

/// <summary>The experiment of Marten (2011). A case is named scenario/carbon cycle/temperature model/sample.</summary>
public class MartenTests
{
    private const string Config = "scc-temperature-models";
    private const string Components = "scc/components.csv";
    private const string SingleRuns = "scc/single-runs.csv";
    private const string MonteCarlo = "scc/monte-carlo.csv";

    private static readonly string[] OneRun = ["study.only=0", "study.draws=1"];

    public static TheoryData<string> SingleFeedbacks { get; } = ReferenceFile.Cases(SingleRuns);

    public static TheoryData<string> Table1 { get; } = ReferenceFile.Cases(MonteCarlo, "saturating.*grid");

    public static TheoryData<string> OtherSamples { get; } = ReferenceFile.Cases(MonteCarlo, "bern|random");

    public static TheoryData<string> Damages { get; } = ReferenceFile.Cases(Components, "damage/");

    [Theory]
    [MemberData(nameof(SingleFeedbacks))]
    public async Task One_run_gives_the_warming_the_pulse_response_and_nine_social_costs(string caseName)
    {
        const string Response = "delta_temperature_pulse2010";
        string feedback = caseName.Split('=')[1];

        StudyResult result = await RunAsync(caseName, [.. OneRun, FixFeedback(feedback)]);

        List<ResultRow> response = [.. result.Rows.Where(row => row.Variable == Response).Select(InKelvin)];
        IEnumerable<ResultRow> others = result.Rows.Where(row => row.Variable != Response);
        int peakYear = response.MaxBy(row => row.Value)!.Year!.Value;
        var lag = new ResultRow("peak_lag_pulse2010", "yr", null, peakYear - 2010);
        ReferenceFile.AssertMet([.. others, .. response, lag], SingleRuns, caseName);

        static ResultRow InKelvin(ResultRow row) => row with { Unit = row.Unit.Replace("degC", "K") };
    }

    [Theory]
    [MemberData(nameof(Table1))]
    public async Task The_example_gives_table_1(string caseName)
    {
        StudyResult result = await Examples.ResultAsync(Config, caseName);

        ReferenceFile.AssertMet(result.Rows, MonteCarlo, caseName);

        // The paper's DICE column is that of its equations as printed.
        if (!caseName.Contains("/dice/"))
        {
            ReferenceFile.AssertMet(result.Rows, "scc/published-table1.csv", caseName);
        }
    }

    [Theory]
    [Trait("Category", "Reproduction")]
    [MemberData(nameof(OtherSamples))]
    public async Task The_other_carbon_cycle_and_random_draws_give_their_means(string caseName)
    {
        string[] set = caseName.Contains("random") ? ["study.design=random"] : [];

        StudyResult result = await RunAsync(caseName, set);

        ReferenceFile.AssertMet(result.Rows, MonteCarlo, caseName);
    }

    [Fact]
    public async Task The_example_gives_figure_3() =>
        ReferenceFile.AssertMet(await Examples.AllCasesAsync("step-response"), "scc/step-response.csv");

    [Theory]
    [InlineData("minicam", 2300)]
    [InlineData("minicam-iwg", 2200)]
    public async Task The_scenario_is_extended_to_2300(string caseName, int levelsOff)
    {
        string config = $$"""
            { "version": 1,
              "modules": { "economy": { "use": "scenario.economy", "population_levels_off": {{levelsOff}} } } }
            """;

        StudyResult result = await TestEngine.RunJsonAsync(config);

        ReferenceFile.AssertMet(result.Rows, Components, caseName);
    }

    [Theory]
    [InlineData("minicam/saturating")]
    [InlineData("minicam/bern")]
    public async Task The_carbon_cycles_give_concentration_and_forcing(string caseName)
    {
        string[] inPpm = caseName.Contains("bern")
            ? ["""outputs.concentration_co2={"of":"carbon_atmosphere","unit":"ppm"}"""]
            : [];

        StudyResult result = await RunAsync(
            caseName + "/page/",
            [.. OneRun, .. inPpm, """study.study.responses=["forcing"]"""]
        );

        IEnumerable<ResultRow> renamed = result
            .Rows.Where(row => row.Variable != "added_forcing")
            .Select(row => row.Variable == "forcing_change" ? row with { Variable = "added_forcing" } : row);

        // The study reports from the pulse on. Before it there is one run, and so no difference.
        ResultRow response = result.Rows.First(row => row.Variable == "delta_forcing_pulse2010");
        ResultRow in2000 = response with { Year = 2000, Value = 0 };
        ResultRow in2001 = response with { Year = 2001, Value = 0 };
        ReferenceFile.AssertMet([.. renamed, in2000, in2001], Components, caseName);
    }

    [Theory]
    [MemberData(nameof(Damages))]
    public async Task The_damage_functions_give_their_losses(string caseName)
    {
        string[] parts = caseName.Replace("dice", "marten2011-dice").Split('/', '=');
        string preset = parts[1];
        string warming = parts[3];

        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            {
              "version": 1,
              "time": { "start": 2000, "end": 2000 },
              "modules": { "damage": { "use": "damage.polynomial", "preset": "{{preset}}" } },
              "inputs": { "temperature": { "unit": "K", "values": {{warming}} } }
            }
            """
        );

        ReferenceFile.AssertMet(result.Rows.Select(row => row with { Year = null }), Components, caseName);
    }

    [Fact]
    public async Task The_grid_gives_the_percentiles_of_feedback_and_sensitivity()
    {
        StudyResult result = await TestEngine.RunAsync(
            "step-response",
            "step3.7/page/grid10000",
            """study.record=["ecs","radiative_damping"]""",
            "study.percentiles=[2.5,17,50,83,97.5]"
        );

        double[] percents = [2.5, 17, 50, 83, 97.5];
        ReferenceFile.AssertMet([.. result.Rows, .. percents.Select(FeedbackAt)], Components, "feedback/grid10000");

        // The feedback falls as the damping rises.
        ResultRow FeedbackAt(double percent)
        {
            double damping = result.Value($"radiative_damping_p{100 - percent}");
            return new ResultRow($"f_p{percent}", "1", null, 1 - 0.32 * damping);
        }
    }

    [Fact]
    public async Task A_damping_too_strong_for_the_substeps_is_refused()
    {
        var error = await Assert.ThrowsAsync<InputException>(() =>
            TestEngine.RunAsync("step-response", "step3.7/udeb/f=0.3", "modules.climate.substeps=5")
        );

        Assert.Contains("Give more", error.Message);
    }

    private static string FixFeedback(string value) =>
        $$"""study.vary=[{"parameter":"climate.feedback_factor","distribution":"discrete","values":[{{value}}]}]""";

    private static Task<StudyResult> RunAsync(string caseName, string[] set)
    {
        const string Bern = """modules.carbon={"use":"carbon.impulse_response","preset":"bern"}""";
        string climate = caseName.Split('/')[2];
        string[] changes = caseName.Contains("bern") ? [Bern, .. set] : set;
        return TestEngine.RunAsync(Config, $"minicam/saturating/{climate}/grid10000", changes);
    }
}
