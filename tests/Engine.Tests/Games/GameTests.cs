namespace CouplingEngine.Engine.Tests.Games;

/// <summary>The study <c>game</c>, on games whose equilibria have closed forms.</summary>
public class GameTests
{
    /// <summary>Five alike players and a public good, as in Barrett (1994) with linear benefits.</summary>
    private const string PublicGood = """
        {
          "version": 1,
          "time": { "start": 2000, "end": 2000, "step": 1 },
          "dimensions": { "region": ["A", "B", "C", "D", "E"] },
          "modules": { "game": { "use": "test.quadratic_game", "benefit": 1, "connect": { "public_good": "effort" } } },
          "study": { "kind": "game", "maximize": "payoff" }
        }
        """;

    /// <summary>Firms without costs that sell at the price 12 − Q.</summary>
    private const string Cournot = """
        modules.game={"use":"test.quadratic_game","price":12,"synergy":-1,"cost":2,"connect":{"public_good":"effort"}}
        """;

    private const string TwoPlayers = """dimensions.region=["A","B"]""";

    [Fact]
    public async Task Alone_each_player_equates_its_marginal_cost_with_its_own_benefit()
    {
        StudyResult result = await RunAsync(
            "modules.game.benefit[B]=3",
            "modules.game.benefit[C]=-1",
            "modules.game.benefit[D]=20"
        );

        Assert.Equal([1, 3, 0, 10, 1], Efforts(result, "ABCDE"), Near);
        Assert.Equal(0, result.Value("deviation_gain[B]"), tolerance: 1e-10);
    }

    /// <summary>With the price a − Q and no cost, each of n firms makes a/(n + 1).</summary>
    [Fact]
    public async Task Cournot_competition_has_its_closed_form()
    {
        StudyResult result = await RunAsync(Cournot);

        Assert.Equal([2, 2, 2, 2, 2], Efforts(result, "ABCDE"), Near);
    }

    /// <summary>In a coalition of k, a member gets k² + n − k − k²/2, and an outsider k² + n − k − 1/2.</summary>
    [Fact]
    public async Task Members_act_for_their_sum_and_each_gain_comes_from_two_equilibria()
    {
        StudyResult result = await RunAsync("""study.coalition=["A","B","C","D"]""");

        Assert.Equal([4, 4, 4, 4, 1], Efforts(result, "ABCDE"), Near);
        Assert.Equal((16 + 1 - 8) - (9 + 2 - 0.5), result.Value("membership_gain[A]"), tolerance: 1e-7);
        Assert.Equal((25 - 12.5) - (16 + 1 - 0.5), result.Value("membership_gain[E]"), tolerance: 1e-7);
        Assert.Equal((16 + 1 - 0.5) - (5 - 0.5), result.Value("cooperation_gain[E]"), tolerance: 1e-7);
        Assert.Contains("A, B, C and D would gain by leaving", result.Summary);
    }

    /// <summary>Coalitions of two and of three are stable, with the third member indifferent.</summary>
    [Fact]
    public async Task The_search_finds_the_stable_sizes_and_says_that_they_rest_on_ties()
    {
        StudyResult result = await RunAsync("study.search=true");

        Assert.Equal(32 - 1 - 5, result.Value("coalitions"));
        Assert.Equal(10 + 10, result.Value("stable_coalitions"));
        Assert.Equal([1, 1, 3, 3, 3], Efforts(result, "ABCDE").Order(), Near);
        Assert.Contains(result.Warnings, warning => warning.Cause == "ties in the search");
    }

    [Fact]
    public async Task The_search_agrees_with_single_coalitions_of_unlike_players()
    {
        string[] unlike =
        [
            """modules.game.benefit={"A":1.3,"B":0.9,"C":0.4,"D":0.2,"E":0.1}""",
            "modules.game.synergy=-0.05",
        ];
        StudyResult search = await RunAsync([.. unlike, "study.search=true"]);
        StudyResult single = await RunAsync([.. unlike, """study.coalition=["E","A","C"]"""]);

        Table table = Assert.Single(search.Tables);
        Cell[] row = Assert.Single(table.Rows, row => row[0].Text == "A+C+E");
        Assert.Equal(
            single.Value("payoff[B]"),
            row[Array.IndexOf(table.Columns, "payoff[B]")].Number!.Value,
            tolerance: 1e-5
        );
        Assert.Equal(single.Notes["internally_stable"], row[Array.IndexOf(table.Columns, "internally_stable")].Text);
    }

    /// <summary>A is held at 1, and B responds with (12 − 1)/2.</summary>
    [Fact]
    public async Task A_limit_binds_the_player_whose_quantity_it_is()
    {
        StudyResult result = await RunAsync(TwoPlayers, Cournot, """study.limits=[{"quantity":"effort[A]","max":1}]""");

        Assert.Equal([1, 5.5], Efforts(result, "AB"), Near);
    }

    /// <summary>Each matches 1.5 times the other's effort, so that none and all are both equilibria.</summary>
    [Fact]
    public async Task A_second_equilibrium_is_named()
    {
        StudyResult result = await RunAsync(TwoPlayers, "modules.game.benefit=-2", "modules.game.synergy=1.5");

        Assert.Equal(Outcome.Done, result.Outcome);
        Assert.Contains(result.Warnings, warning => warning.Cause == "several equilibria");
    }

    /// <summary>The peak near an effort of 9 is far higher than that at 1, and no slope there leads to it.</summary>
    [Fact]
    public async Task A_better_peak_far_away_is_found_by_the_best_deviation()
    {
        StudyResult result = await RunAsync(TwoPlayers, "modules.game.bump=1000");

        // There 1 − q − 2000 (q − 9) exp(−(q − 9)²) = 0.
        Assert.All(Efforts(result, "AB"), effort => Assert.Equal(9 - 8.0 / 2001, effort, tolerance: 1e-6));
    }

    /// <summary>A wants to match B, B to differ from A, and each only ever wants all or nothing.</summary>
    [Fact]
    public async Task A_game_without_a_pure_equilibrium_gives_no_numbers()
    {
        StudyResult result = await RunAsync(
            TwoPlayers,
            "modules.game.benefit=0",
            "modules.game.cost=-0.1",
            """modules.game.synergy={"A":1,"B":-1}""",
            """modules.game.price={"A":-5,"B":4}"""
        );

        Assert.Equal(Outcome.NotConverged, result.Outcome);
        Assert.Contains("no equilibrium in pure strategies", result.Summary);
        Assert.Empty(result.Rows);
    }

    [Theory]
    [InlineData("there is no region 'F'", """study.coalition=["A","F"]""")]
    [InlineData("'A' is in the coalition twice", """study.coalition=["A","A"]""")]
    [InlineData("one number for each player", "study.maximize=effort")]
    [InlineData("not for each country", "study.players=country")]
    [InlineData(
        "under a common limit a game has no single equilibrium",
        """study.limits=[{"quantity":"effort","min":9}]"""
    )]
    public async Task A_game_that_cannot_be_played_is_refused(string message, string change)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => RunAsync(change));

        Assert.Contains(message, error.Message);
    }

    private static bool Near(double expected, double found) => Math.Abs(expected - found) < 1e-6;

    private static double[] Efforts(StudyResult result, string players) =>
        [.. players.Select(player => result.Value($"effort[{player}]", 2000))];

    private static async Task<StudyResult> RunAsync(params string[] changes)
    {
        using var folder = new TemporaryFolder();
        RunRecord run = await Experiment
            .Load(folder.Write("game.json", PublicGood), [], changes, TestEngine.Catalog)
            .RunAsync();
        return Assert.Single(run.Cases).Result;
    }
}
