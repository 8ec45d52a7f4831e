using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Games;

/// <summary>
/// Finds the open-loop Nash equilibrium of a game, with or without a coalition, and asks whether coalitions are stable.
/// </summary>
internal sealed class GameStudy : IStudy, IHeavyStudy
{
    private readonly Case _studyCase;
    private readonly GameKeys _keys;
    private readonly GameReport _report;

    public GameStudy(Case studyCase, GameKeys keys)
    {
        _studyCase = studyCase;
        _keys = keys;
        Game = new Game(Model, keys);
        Heavy = HeavyModules.Find(Model, Game.Targets);
        _report = new GameReport(Game, Model);
        if (keys.Search)
        {
            CheckSearch();
        }
    }

    public Game Game { get; }

    public HeavyModules? Heavy { get; }

    public IEnumerable<string> OwnVariables =>
        [
            .. _report.Variables,
            .. _keys.Search ? SearchReport.Variables : [],
            .. Heavy is null ? (string[])[] : [HeavyReport.RunsVariable, HeavyReport.YearsVariable],
        ];

    public IEnumerable<string> TableNames => _keys.Search ? [SearchReport.TableName] : [];

    private Model Model => _studyCase.Model;

    public IEnumerable<RunWarning> WarningsBeforeRun()
    {
        foreach (RunWarning warning in LapsingPolicies.FindWithoutControls(Model))
        {
            yield return warning;
        }

        const string Reason = "every module between the controls and the objectives has exact gradients. Remove it.";
        if (Heavy is null && _keys.Tolerance is not null)
        {
            yield return UnusedKeys.NoEffectWarning("study.tolerance", Reason);
        }

        if (Heavy is null && _keys.MaxRuns is not null)
        {
            yield return UnusedKeys.NoEffectWarning("study.max_runs", Reason);
        }
    }

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        try
        {
            return Heavy is null ? await RunExactlyAsync(context) : await RunWithResponseModelAsync(Heavy, context);
        }
        catch (NoEquilibriumException error) when (error.Infeasibility is not null)
        {
            return error.Infeasibility;
        }
        catch (Exception error) when (error is NoEquilibriumException or NoGuideException)
        {
            return new StudyResult(Outcome.NotConverged, $"No equilibrium was found. {error.Message}");
        }
    }

    /// <summary>The games of a sweep each start cold.</summary>
    public Task PrepareStartAsync(StudyContext context) => Task.CompletedTask;

    private void CheckSearch()
    {
        if (Game.PlayerCount is < 2 or > CoalitionSearch.MaxPlayers)
        {
            throw _keys.Error(
                "search",
                $"a search takes from 2 to {CoalitionSearch.MaxPlayers} players, and there are {Game.PlayerCount}. "
                    + "Group them in fewer regions, or test single coalitions with 'coalition'."
            );
        }

        if (Heavy is not null)
        {
            throw _keys.Error(
                "search",
                $"{Heavy.Groups[0]} has no gradients, and would need real runs for every coalition. Search with a "
                    + "simple module that the study \"calibrate\" has fitted to it, and then test single coalitions."
            );
        }
    }

    private async Task<StudyResult> RunExactlyAsync(StudyContext context)
    {
        DecisionVariable[] decisions = DecisionVariable.All(Model, context.Monitor);
        using var equilibria = new ExactEquilibria(Game, Model, decisions, context.Monitor);
        if (!_keys.Search)
        {
            return await PlayAsync(Game.StatedCoalition, equilibria, decisions, context.Monitor);
        }

        Equilibrium alone = equilibria.Solver.Solve(Coalition.None, equilibria.Solver.FindStart());
        CoalitionSearch search = await CoalitionSearch.RunAsync(_studyCase, Game, alone, context);
        Coalition shown =
            _keys.Coalition.Length > 0
                ? Game.StatedCoalition
                : search.Stable.FirstOrDefault()?.Coalition ?? Coalition.None;
        return new SearchReport(Game, search).AddTo(await PlayAsync(shown, equilibria, decisions, context.Monitor));
    }

    private async Task<StudyResult> RunWithResponseModelAsync(HeavyModules heavy, StudyContext context)
    {
        // The owners are checked before any real run.
        DecisionVariable[] decisions = heavy.Decisions(context.Monitor);
        Game.OwnersOf(decisions, Model);

        var searchKeys = new SearchKeys(_keys.Tolerance, Responses: null, MaxIterations: null, _keys.MaxRuns);
        var goal = new Goal(Game.Payoffs[0], Game.Sign);
        var optimizer = await HeavyOptimizer.ConnectAsync(_studyCase, goal, searchKeys, context);
        var equilibria = new HeavyEquilibria(Game, optimizer, context.Monitor);
        StudyResult result = await PlayAsync(Game.StatedCoalition, equilibria, decisions, context.Monitor);
        const string Basis =
            "The paths are a run of the real modules, and deviations were sought on their response model.";
        return result.WithEffort(optimizer) with { Summary = $"{result.Summary} {Basis}" };
    }

    private async Task<StudyResult> PlayAsync(
        Coalition coalition,
        IEquilibria equilibria,
        DecisionVariable[] decisions,
        ProgressMonitor monitor
    )
    {
        Answer answer = await equilibria.SolveAsync(coalition);
        StudyResult result = _report.Describe(answer, decisions, monitor);
        if (coalition.Members.Length == 0)
        {
            return result;
        }

        Equilibrium equilibrium = answer.Equilibrium;
        Equilibrium alone = coalition.IsFormed
            ? await equilibria.SolveNearAsync(Coalition.None, equilibrium)
            : equilibrium;
        List<Equilibrium> afterSwitch = [];
        for (int player = 0; player < Game.PlayerCount; player++)
        {
            Coalition other = coalition.AfterSwitchOf(player);
            afterSwitch.Add(other.IsFormed ? await equilibria.SolveNearAsync(other, equilibrium) : alone);
        }

        return _report.WithCoalition(result, equilibrium, alone, CoalitionStability.Of(Game, equilibrium, afterSwitch));
    }
}
