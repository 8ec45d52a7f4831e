namespace CouplingEngine.Engine.Tests.Questions;

public class DecideTests
{
    private const string Static = "decision-static";
    private const string Stabilization = "decision-stabilization";

    [Fact]
    public async Task The_risk_profile_and_the_tornado_follow_from_the_tables()
    {
        StudyResult result = await TestEngine.RunAsync(Static, "default");

        Assert.Equal(["2.03 0.2", "2.53 0.6", "5.03 0.9", "32.03 1"], TableLines(result, "risk_profile"));

        string[] tornado = [.. TableLines(result, "tornado")];
        Assert.Equal("impact[large] 15 45 4.05 7.63 3.58 policy = no_controls same", tornado[0]);
        Assert.Equal("cost[aosis] 1 3 5.1 6.2 1.1 same policy = delayed_aosis", tornado[1]);
    }

    [Fact]
    public async Task Risk_aversion_minimizes_the_certainty_equivalent()
    {
        StudyResult result = await TestEngine.RunAsync(Static, "default", "study.risk_aversion=0.5");

        double expectedExponential = 0.2 + 0.3 * Math.Exp(0.25) + 0.3 * Math.Exp(1.5) + 0.2 * Math.Exp(15);
        Assert.Equal(2 * Math.Log(expectedExponential), result.Value("certainty_equivalent"), 1e-10);
        Assert.Equal(7.05, result.Value("expected_loss"), 1e-10);
    }

    [Fact]
    public async Task A_likelihood_is_read_with_the_truth_in_its_rows()
    {
        // The alarm says "large" whenever that is true, and half of the time when "medium_high" is.
        const string Alarm = """
            { "about": ["outcome"], "if": { "policy": "aosis" },
              "likelihood": [[1, 0, 0, 0], [1, 0, 0, 0], [0.5, 0, 0, 0.5], [0, 0, 0, 1]] }
            """;

        StudyResult result = await TestEngine.RunAsync(Static, "default", $"study.information.alarm={Alarm}");

        Assert.Equal(0.1 / (0.1 + 0.15), result.Value("posterior", subcase: "alarm/says=large/is=large"), 1e-12);
        Assert.Equal(
            0.25 * 6.2 + 0.75 * 2.03 + 0.4 * 0.5 + 0.15 * 3,
            result.Value("expected_loss", subcase: "alarm"),
            1e-12
        );
    }

    [Fact]
    public async Task Event_sensitivity_puts_means_into_formulas_and_averages_tables()
    {
        const string Nodes = """
            "x": { "kind": "chance", "states": [1, 3], "probabilities": [0.5, 0.5] },
            "sky": { "kind": "chance", "states": ["dry", "wet"], "probabilities": [0.75, 0.25] },
            "y": { "kind": "value", "given": ["sky"], "table": [1, 5] },
            "loss": { "kind": "value", "formula": "pow(x * y, 2)" }
            """;

        StudyResult result = await TestEngine.RunJsonAsync(Diagram(Nodes, """ "event_sensitivity": true """));

        Assert.Equal(4, result.Value("loss_p10", subcase: "deterministic/x"));
        Assert.Equal(36, result.Value("loss_p90", subcase: "deterministic/x"));
        Assert.Equal(4, result.Value("loss_p10", subcase: "probabilistic/x"));
        Assert.Equal(100, result.Value("loss_p90", subcase: "probabilistic/x"));
    }

    [Fact]
    public async Task A_ruled_out_sequence_needs_no_row_and_is_never_chosen()
    {
        const string Nodes = """
            "later": { "kind": "decision", "options": ["stop", "go"] },
            "loss": { "kind": "value", "given": ["act", "later"], "table": { "wait": { "go": 5 }, "go": [4, 3] } }
            """;
        const string SomeRuledOut = """ "ruled_out": [{ "act": "wait", "later": "stop" }, "loss < 4"] """;
        const string AllRuledOut = """ "ruled_out": [{ "later": ["stop", "go"] }, { "act": "wait" }] """;

        StudyResult result = await TestEngine.RunJsonAsync(Diagram(Nodes, SomeRuledOut));
        StudyResult withoutOptions = await TestEngine.RunJsonAsync(Diagram(Nodes, AllRuledOut));

        Assert.Equal("The best policy is go, then stop. Its expected loss is 4.", result.Summary);
        Assert.Equal(5, result.Value("expected_loss", subcase: "act=wait"));
        Assert.Equal(Outcome.Infeasible, withoutOptions.Outcome);
    }

    [Fact]
    public async Task Each_distinct_run_crosses_the_bus_once_and_equals_a_simulation()
    {
        await using var counting = new CountingTransport();
        string[] set =
        [
            "study.minimize=[\"warming\"]",
            "study.ruled_out=[{\"growth_1\":0.5}]",
            "study.learning=[\"sensitivity\"]",
        ];
        var experiment = Experiment.Load(Repository.Config(Stabilization), set: set);

        RunRecord run = await experiment.RunAsync(new RunOptions { Transport = counting });

        StudyResult result = run.Cases[0].Result;
        Assert.Equal(2 * 3 * 3 * 3, counting.Requests);
        Assert.Equal(54.0, result.Value("model_runs"));

        double in2050 = 10 * Math.Exp(-0.6);
        double in2080 = 10 * Math.Exp(-1.8);
        double in2100 = 10 * Math.Exp(-2.6);
        string lowestEmissions =
            $$"""inputs.emissions_total.values={"2010":10,"2050":{{in2050}},"2080":{{in2080}},"2100":{{in2100}}}""";

        StudyResult alone = await TestEngine.RunAsync(
            Stabilization,
            "default",
            "study=null",
            lowestEmissions,
            "modules.climate.sensitivity=4.5"
        );

        Assert.Equal(alone.Value("temperature", 2100), result.Value("loss_p90"), 1e-10);
    }

    [Fact]
    public async Task The_stabilization_example_rules_out_the_highest_path_and_adapts_to_history()
    {
        StudyResult result = await TestEngine.RunAsync(Stabilization, "default");

        Assert.Equal(81, result.Value("model_runs"));
        Assert.DoesNotContain(result.Rows, row => row.Subcase == "growth_1=0.5/growth_2=-1/growth_3=-1");

        double bestFixedPath = result
            .Rows.Where(row => row.Variable == "expected_loss" && row.Subcase?.Contains("/growth_2=") == true)
            .Min(row => row.Value);
        Assert.True(result.Value("expected_loss") < bestFixedPath);
    }

    [Fact]
    public async Task A_run_takes_a_state_by_name_and_may_be_any_study()
    {
        const string Study = """
            study={ "kind": "decide", "minimize": ["emissions"], "nodes": {
              "cycle": { "kind": "decision", "options": ["carbon.retention"] },
              "inverse": { "kind": "run", "set": { "modules.carbon.use": "cycle" }, "study": STUDY },
              "emissions": { "kind": "value", "from": "inverse",
                             "result": { "of": "emissions_total", "year": 2050 } } } }
            """;
        const string Config = "emissions-for-550ppm";
        string invert = Experiment.Load(Repository.Config(Config)).Config["study"]!.ToString();

        StudyResult result = await TestEngine.RunAsync(
            Config,
            "impulse-response",
            Study.Replace("STUDY", invert),
            """inputs={"emissions_total":{"unit":"GtC/yr","values":0}}"""
        );
        StudyResult direct = await Examples.ResultAsync(Config, "retention");

        Assert.Equal(direct.Value("emissions_total", 2050), result.Value("expected_loss"), 1e-10);
    }

    [Theory]
    [InlineData("1 / 2 + 2 * 3 - -1", 7.5)]
    [InlineData("8 / 4 / 2 - 1 - 1", -1)]
    [InlineData("3000000000 * 4000000000 * 1e-18", 12)]
    [InlineData("max(1, Sqrt(9), 2) + ln(exp(2)) + pow(2, -1)", 5.5)]
    [InlineData("if(act == 'go' and not (1 > 2), -4, 1)", -4)]
    [InlineData("1 < 2 or 1 > 2 and 1 > 2", 1)]
    [InlineData("act != 'go' ? 2 : 3", 2)]
    public async Task Formulas_compute_in_doubles(string formula, double value)
    {
        string config = Diagram($$""" "loss": { "kind": "value", "formula": "{{formula}}" } """);

        StudyResult result = await TestEngine.RunJsonAsync(config);

        Assert.Equal(value, result.Value("expected_loss"), 1e-12);
    }

    [Theory]
    [InlineData("rat * 2", "has the unknown name 'rat'. Did you mean 'rate'?")]
    [InlineData("ReadAllText('x.txt')", "calls the unknown function 'ReadAllText'")]
    [InlineData("rate.GetType()", "cannot be read")]
    [InlineData("'a' + 'b'", "does more than compute")]
    [InlineData("'a' like 'a%'", "does more than compute")]
    [InlineData("99999999!", "does more than compute")]
    [InlineData("(1, 2)", "does more than compute")]
    [InlineData("rate^2", "has ^ or **. Write a power as pow(x, y)")]
    [InlineData("2 < rate < 3", "compares what is already true or false")]
    [InlineData("not rate > 2", "compares what is already true or false")]
    [InlineData("act + 1", "computes with 'act', whose states are names")]
    [InlineData("1 +", "cannot be read")]
    [InlineData("", "cannot be read")]
    [InlineData("ln(rate - 1)", "gives -Infinity")]
    [InlineData("((((((((((((((((((((((((((1))))))))))))))))))))))))))", "is longer than 2000 characters or nested")]
    public async Task A_formula_can_only_compute(string formula, string fault)
    {
        string config = Diagram(
            $$"""
            "rate": { "kind": "value", "value": 1 },
            "loss": { "kind": "value", "formula": "{{formula}}" }
            """
        );

        var error = await Assert.ThrowsAsync<InputException>(() => TestEngine.RunJsonAsync(config));

        Assert.Contains($"a formula of 'loss' {fault}", error.Message);
    }

    [Theory]
    [InlineData(
        Static,
        "nodes.outcome.probabilities.aosis=[0.2,0.4,0.3,0.2]",
        "the probabilities of 'outcome' where policy = aosis sum to 1.1."
    )]
    [InlineData(
        Static,
        "nodes.outcome.probabilities.aosis=[1.1,-0.1,0,0]",
        "the probabilities of 'outcome' where policy = aosis include -0.1."
    )]
    [InlineData(
        Static,
        "nodes.outcome.probabilities.aosis=[0.5,0.5]",
        "the table of 'outcome' needs an entry for each of small,"
    )]
    [InlineData(
        Static,
        "nodes.policy.knows=[\"outcome\"]",
        "'policy' depends on itself, in the cycle policy -> outcome -> policy."
    )]
    [InlineData(Static, "nodes.cost.table.aosis=null", "the table of 'cost' has no row for policy = aosis.")]
    [InlineData(Static, "nodes.cost.table.aoses=1", "'policy' has no option 'aoses'. Did you mean 'aosis'?")]
    [InlineData(Static, "nodes.cost.formula=\"1\"", "'formula' does not go with 'table' in the value node 'cost'.")]
    [InlineData(
        Static,
        "nodes.impact.table=[{\"outcome\":\"small\",\"impact\":1},{\"outcome\":\"small\",\"impact\":2}]",
        "'impact' has both 1 and 2 for outcome = small."
    )]
    [InlineData(Static, "minimize=[\"policy\"]", "'policy' is a decision node, but a value node is needed.")]
    [InlineData(
        Static,
        "what_if.optimistic={\"outcome.probabilities.aosis[0]\":0}",
        "the probabilities of 'outcome' where policy = aosis sum to 0.8."
    )]
    [InlineData(
        "decision-sequential",
        "nodes.diffusivity.states[0]=0.2",
        "the table of 'warming_2010' has no row for policy_1 = no_controls, sensitivity = 1.5, diffusivity = 0.2."
    )]
    [InlineData(
        "decision-sequential",
        "nodes.diffusivity.states[0]=0.2",
        "warming-by-policy.csv:3 was passed over, since 0.02 is no state of 'diffusivity'."
    )]
    [InlineData(
        Stabilization,
        "nodes.climate.set={\"modules.climate.sensitivty\":\"sensitivity\"}",
        "the model refuses a run of 'climate'."
    )]
    [InlineData(Stabilization, "nodes.warming.result.of=temperatur", "Did you mean 'temperature'?")]
    public void A_faulty_diagram_is_refused_before_it_runs(string config, string change, string message)
    {
        string[] set = [$"study.{change}"];

        var error = Assert.Throws<InputException>(() => Experiment.Load(Repository.Config(config), set: set));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void A_diagram_too_large_for_memory_is_refused_before_it_runs()
    {
        // Every table is small, but the decision would have to weigh 2^40 combinations of clues.
        string[] clues = [.. Enumerable.Range(0, 40).Select(clue => $"\"clue_{clue}\"")];
        const string ClueNode = """
            { "kind": "chance", "states": [0, 1], "given": ["truth"], "probabilities": [[0.6, 0.4], [0.4, 0.6]] }
            """;
        string clueNodes = string.Concat(clues.Select(clue => $"{clue}: {ClueNode},"));
        string clueNames = string.Join(',', clues);
        string nodes = $$"""
            "truth": { "kind": "chance", "states": [0, 1], "probabilities": [0.5, 0.5] },
            {{clueNodes}}
            "guess": { "kind": "decision", "options": [0, 1], "knows": [{{clueNames}}] },
            "loss": { "kind": "value", "formula": "guess != truth" }
            """;
        using var scratch = new TemporaryFolder();
        string config = scratch.Write("large.json", Diagram(nodes));

        var error = Assert.Throws<InputException>(() => Experiment.Load(config));

        Assert.Contains("too large for memory: 'truth' needs a table of 1.1E+12 numbers", error.Message);
    }

    private static IEnumerable<string> TableLines(StudyResult result, string table) =>
        result.Tables.Single(listed => listed.Name == table).Rows.Select(row => string.Join(' ', row));

    /// <summary>A config that minimizes the node 'loss', and begins with the decision 'act'.</summary>
    private static string Diagram(string nodes, string keys = "") =>
        $$"""
            {
              "version": 1,
              "study": {
                "kind": "decide",
                "minimize": ["loss"],
                "nodes": { "act": { "kind": "decision", "options": ["wait", "go"] }, {{nodes}} },
                {{keys}}
              }
            }
            """;
}
