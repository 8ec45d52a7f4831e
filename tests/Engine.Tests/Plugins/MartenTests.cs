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
    public async Task One_run_gives_the_warming_the_pulse_response_and_nine_social_costs(string studyCase)
    {
        StudyResult result = await RunAsync(studyCase, [.. OneRun, Feedback(studyCase.Split('=')[1])]);
        List<ResultRow> response =
        [
            .. result
                .Rows.Where(row => row.Variable == "delta_temperature_pulse2010")
                .Select(row => row with { Unit = row.Unit.Replace("degC", "K") }),
        ];
        var lag = new ResultRow("peak_lag_pulse2010", "yr", null, response.MaxBy(row => row.Value)!.Year!.Value - 2010);
        ReferenceFile.AssertMet(
            [.. result.Rows.Where(row => row.Variable != response[0].Variable), .. response, lag],
            SingleRuns,
            studyCase
        );
    }

    [Theory]
    [MemberData(nameof(Table1))]
    public async Task The_example_gives_table_1(string studyCase)
    {
        StudyResult result = await Examples.ResultAsync(Config, studyCase);
        ReferenceFile.AssertMet(result.Rows, MonteCarlo, studyCase);
        // The paper's DICE column is that of its equations as printed.
        if (!studyCase.Contains("/dice/"))
        {
            ReferenceFile.AssertMet(result.Rows, "scc/published-table1.csv", studyCase);
        }
    }

    [Theory]
    [Trait("Category", "Reproduction")]
    [MemberData(nameof(OtherSamples))]
    public async Task The_other_carbon_cycle_and_random_draws_give_their_means(string studyCase) =>
        ReferenceFile.AssertMet(
            (await RunAsync(studyCase, studyCase.Contains("random") ? ["study.design=random"] : [])).Rows,
            MonteCarlo,
            studyCase
        );

    [Fact]
    public async Task The_example_gives_figure_3() =>
        ReferenceFile.AssertMet(await Examples.AllCasesAsync("step-response"), "scc/step-response.csv");

    [Theory]
    [InlineData("minicam", 2300)]
    [InlineData("minicam-iwg", 2200)]
    public async Task The_scenario_is_extended_to_2300(string studyCase, int levelsOff) =>
        ReferenceFile.AssertMet(
            (
                await TestEngine.RunJsonAsync(
                    $$"""{ "version": 1, "modules": { "economy": { "use": "scenario.economy", "population_levels_off": {{levelsOff}} } } }"""
                )
            ).Rows,
            Components,
            studyCase
        );

    [Theory]
    [InlineData("minicam/saturating")]
    [InlineData("minicam/bern")]
    public async Task The_carbon_cycles_give_concentration_and_forcing(string studyCase)
    {
        string[] inPpm = studyCase.Contains("bern")
            ? ["""outputs.concentration_co2={"of":"carbon_atmosphere","unit":"ppm"}"""]
            : [];
        StudyResult result = await RunAsync(
            studyCase + "/page/",
            [.. OneRun, .. inPpm, """study.study.responses=["forcing"]"""]
        );
        ResultRow response = result.Rows.First(row => row.Variable == "delta_forcing_pulse2010");
        ReferenceFile.AssertMet(
            [
                .. result
                    .Rows.Where(row => row.Variable != "added_forcing")
                    .Select(row => row.Variable == "forcing_change" ? row with { Variable = "added_forcing" } : row),
                // The study reports from the pulse on. Before it there is one run, and so no difference.
                response with
                {
                    Year = 2000,
                    Value = 0,
                },
                response with
                {
                    Year = 2001,
                    Value = 0,
                },
            ],
            Components,
            studyCase
        );
    }

    [Theory]
    [MemberData(nameof(Damages))]
    public async Task The_damage_functions_give_their_losses(string studyCase)
    {
        string[] parts = studyCase.Replace("dice", "marten2011-dice").Split('/', '=');
        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            { "version": 1, "time": { "start": 2000, "end": 2000 }, "modules": { "damage": { "use": "damage.polynomial", "preset": "{{parts[
                1
            ]}}" } },
              "inputs": { "temperature": { "unit": "K", "values": {{parts[3]}} } } }
            """
        );
        ReferenceFile.AssertMet(result.Rows.Select(row => row with { Year = null }), Components, studyCase);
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
        // The feedback falls as the damping rises.
        var feedback = new[] { 2.5, 17, 50, 83, 97.5 }.Select(percent => new ResultRow(
            $"f_p{percent}",
            "1",
            null,
            1 - 0.32 * result.Value($"radiative_damping_p{100 - percent}")
        ));
        ReferenceFile.AssertMet([.. result.Rows, .. feedback], Components, "feedback/grid10000");
    }

    [Fact]
    public async Task A_damping_too_strong_for_the_substeps_is_refused() =>
        Assert.Contains(
            "Give more",
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    TestEngine.RunAsync("step-response", "step3.7/udeb/f=0.3", "modules.climate.substeps=5")
                )
            ).Message
        );

    private static string Feedback(string value) =>
        $$"""study.vary=[{"parameter":"climate.feedback_factor","distribution":"discrete","values":[{{value}}]}]""";

    private static Task<StudyResult> RunAsync(string studyCase, string[] set) =>
        TestEngine.RunAsync(
            Config,
            $"minicam/saturating/{studyCase.Split('/')[2]}/grid10000",
            studyCase.Contains("bern")
                ? ["""modules.carbon={"use":"carbon.impulse_response","preset":"bern"}""", .. set]
                : set
        );
}
