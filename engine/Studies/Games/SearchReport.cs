namespace CouplingEngine.Studies.Games;

/// <summary>Adds to a result what the search of all coalitions has found.</summary>
internal sealed class SearchReport(Game game, CoalitionSearch search)
{
    public const string TableName = "coalitions";

    private const string CountVariable = "coalitions";
    private const string StableVariable = "stable_coalitions";
    private const string WithTransfersVariable = "coalitions_stable_with_transfers";
    private const int MaxShownCoalitions = 30;

    public static readonly string[] Variables = [CountVariable, StableVariable, WithTransfersVariable];

    private readonly SearchedCoalition[] _stable = [.. search.Stable];

    private string Unit => game.Payoffs[0].Unit;

    private IEnumerable<SearchedCoalition> StableWithTransfers =>
        search.Coalitions.Where(coalition => coalition.Stability is { IsStableWithTransfers: true });

    public StudyResult AddTo(StudyResult result)
    {
        var stable = new ResultRow(StableVariable, "1", Year: null, _stable.Length);
        result.Rows.Add(new ResultRow(CountVariable, "1", Year: null, search.Coalitions.Length));
        result.Rows.Add(stable);
        result.Rows.Add(new ResultRow(WithTransfersVariable, "1", Year: null, StableWithTransfers.Count()));
        result.Headline.Insert(0, stable);

        result.Tables.Add(FullTable());
        result.Charts.InsertRange(0, _stable.Length > 0 ? [GainChart(), StableTable()] : [GainChart()]);
        result.Warnings.AddRange(Warnings());
        return result with { Summary = $"{Describe()} {result.Summary}" };
    }

    private string NameOf(Coalition coalition) => string.Join("+", coalition.Members.Select(game.LabelOf));

    private string Describe()
    {
        string all = $"Of {search.Coalitions.Length} coalitions";
        if (_stable.Length == 0)
        {
            return $"{all}, none is stable.";
        }

        SearchedCoalition best = _stable[0];
        string count =
            _stable.Length == 1 ? "one is stable: that" : $"{_stable.Length} are stable, and the best is that";
        string gains = $"{all}, {count} of {game.Describe(best.Coalition.Members)}";
        SearchedCoalition? grand = Array.Find(search.Coalitions, coalition =>
            coalition.Coalition.Members.Length == game.PlayerCount
        );
        return grand is { Gain: > 0 }
            ? $"{gains}, which brings {100 * best.Gain / grand.Gain:G3}% of the gain from full cooperation."
            : $"{gains}.";
    }

    private Table FullTable()
    {
        string[] verdicts = CoalitionStability.VerdictNames;
        string[] unknown = [.. verdicts.Select(_ => "")];
        string[] columns = ["members", "size", "gain", .. verdicts, .. game.Payoffs.Select(payoff => payoff.Name)];
        return new Table(TableName, columns, [.. search.Coalitions.Select(RowOf)]);

        Cell[] RowOf(SearchedCoalition coalition) =>
            [
                .. Overview(coalition),
                .. (coalition.Stability?.Verdicts ?? unknown).Select(verdict => (Cell)verdict),
                .. coalition.Equilibrium.Payoffs.Select(payoff => (Cell)payoff),
            ];
    }

    private Cell[] Overview(SearchedCoalition coalition) =>
        [NameOf(coalition.Coalition), coalition.Coalition.Members.Length, coalition.Gain];

    private Chart StableTable() =>
        new("Stable coalitions")
        {
            Caption = $"No member gains by leaving, and no outsider by joining. {TableName}.csv has all coalitions.",
            Table = new Table(
                "stable",
                ["members", "size", $"gain ({Unit})"],
                [.. _stable.Take(MaxShownCoalitions).Select(Overview)]
            ),
        };

    private Chart GainChart()
    {
        Trace BestOfEachSize(string name, IEnumerable<SearchedCoalition> coalitions)
        {
            SearchedCoalition[] best = [.. coalitions.DistinctBy(SizeOf).OrderBy(SizeOf)];
            return Trace.Points(name, best.Select(SizeOf), best.Select(coalition => coalition.Gain));
        }

        Trace[] traces =
        [
            BestOfEachSize("any", search.Coalitions) with
            {
                Mark = Mark.Line,
            },
            BestOfEachSize("kept together by transfers", StableWithTransfers),
            BestOfEachSize("stable", _stable),
        ];
        return new Chart("The best coalition of each size")
        {
            Caption = "What all players together gain over playing alone.",
            X = new Axis("members"),
            Y = new Axis("gain", Unit),
            Traces = [.. traces.Where(trace => trace.X.Length > 0)],
        };

        static double SizeOf(SearchedCoalition coalition) => coalition.Coalition.Members.Length;
    }

    private IEnumerable<RunWarning> Warnings()
    {
        if (search.Failures is [var first, ..])
        {
            string members = NameOf(Coalition.FromBits(first.Members));
            yield return new RunWarning(
                "coalitions without equilibrium",
                $"{search.Failures.Length} coalitions have no equilibrium, so neither they nor their neighbors count "
                    + $"as stable. The first is {members}: {first.Failure}"
            );
        }

        string[] undecided =
        [
            .. _stable
                .Where(coalition => coalition.Stability!.Undecided.Length > 0)
                .Select(tied => NameOf(tied.Coalition)),
        ];
        if (undecided.Length > 0)
        {
            yield return new RunWarning(
                "ties in the search",
                $"These coalitions count as stable though some player's gain is too near zero to tell its sign: "
                    + $"{MessageText.List(undecided, maxListed: 5)}. Solve each as study.coalition, for precision."
            );
        }
    }
}
