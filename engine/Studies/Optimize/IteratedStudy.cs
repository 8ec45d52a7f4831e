using CouplingEngine.Studies.Heavy;

namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// An optimization that is repeated with some keys replaced by its own results, until they agree. With welfare weights
/// that is the method of Negishi (1960).
/// </summary>
internal sealed class IteratedStudy : IStudy
{
    /// <summary>The relative change of a value from one round to the next that counts as none.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>The same with heavy modules, whose optima are not found closely enough for more.</summary>
    private const double HeavyTolerance = 1e-3;

    private const int MaxRounds = 200;

    /// <summary>The rounds end when this many in a row have brought the values no closer.</summary>
    private const int MaxRoundsWithoutProgress = 10;

    private readonly Case _firstRound;
    private readonly IteratedKey[] _keys;

    public IteratedStudy(Case studyCase, ConfigNode iterate)
    {
        _firstRound = studyCase.With("study.iterate", ConfigNode.Null(iterate.Origin));
        _firstRound.Check();
        _keys = [.. iterate.Members.Select(entry => new IteratedKey(_firstRound.Model, entry.Key, entry.Value))];
    }

    public IEnumerable<string>? OwnVariables => _firstRound.Study.OwnVariables;

    public IEnumerable<string> TableNames => _firstRound.Study.TableNames;

    private string KeyNames => string.Join(" and ", _keys.Select(key => key.Path));

    public IEnumerable<RunWarning> WarningsBeforeRun() => _firstRound.Study.WarningsBeforeRun();

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        double tolerance = _firstRound.Study is IHeavyStudy { Heavy: not null } ? HeavyTolerance : Tolerance;
        StudyResult result = await _firstRound.Study.RunAsync(context);
        List<double> changes = [];
        while (result.Outcome == Outcome.Done)
        {
            StudyResult earlier = result;
            Case round = _firstRound.With(_keys.Select(key => key.ChangeTo(earlier)));
            result = await round.Study.RunAsync(context);
            if (result.Outcome != Outcome.Done)
            {
                break;
            }

            changes.Add(_keys.Max(key => LargestChange(key.RowsIn(earlier), key.RowsIn(result))));
            if (changes[^1] <= tolerance)
            {
                result.Warnings.AddRange(WarningsOfUnreadKeys(round));
                return Converged(result, changes);
            }

            if (IsHopeless(changes))
            {
                return NotConverged(changes);
            }

            context.Observer?.Progress($"Round {changes.Count + 1}", ShareDone(changes, tolerance));
        }

        return result with
        {
            Summary = $"In a round of study.iterate: {result.Summary}",
        };
    }

    private static double LargestChange(List<ResultRow> before, List<ResultRow> after) =>
        before.Zip(after, (one, other) => RelativeChange(one.Value, other.Value)).Max();

    private static double RelativeChange(double before, double after) =>
        before == after ? 0 : Math.Abs(after - before) / Math.Max(Math.Abs(before), Math.Abs(after));

    private static bool IsHopeless(List<double> changes) =>
        changes.Count >= MaxRounds || changes.Count - changes.IndexOf(changes.Min()) > MaxRoundsWithoutProgress;

    /// <summary>The change shrinks by a like factor in each round.</summary>
    private static double ShareDone(List<double> changes, double tolerance) =>
        Math.Clamp(Math.Log(changes[^1] / changes[0]) / Math.Log(tolerance / changes[0]), 0, 1);

    /// <summary>A key that no equation reads agrees with its output after one round, and to no purpose.</summary>
    private IEnumerable<RunWarning> WarningsOfUnreadKeys(Case round) =>
        from component in round.Model.Components
        from declaration in component.Choice.StatedDeclarations
        let path = component.Choice.PathOf(declaration.Name)
        where _keys.Any(key => key.Path == path) && !component.Uses(declaration)
        select UnusedKeys.NoEffectWarning("study.iterate", $"the module does not use {path} beside its other values.");

    private StudyResult Converged(StudyResult result, List<double> changes)
    {
        int rounds = changes.Count + 1;
        result.Notes["rounds"] = $"{rounds}";
        string iterated = $"After {rounds} rounds, {KeyNames} changed by a relative {changes[^1]:G2} at most.";
        return result with { Summary = $"{result.Summary} {iterated}" };
    }

    private StudyResult NotConverged(List<double> changes) =>
        new(
            Outcome.NotConverged,
            $"After {changes.Count + 1} rounds, {KeyNames} still changed by a relative {changes[^1]:G2}, "
                + "so there is no answer. State other values to start from, or remove study.iterate."
        );
}
