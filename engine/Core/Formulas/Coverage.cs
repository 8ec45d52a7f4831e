namespace CouplingEngine.Core.Formulas;

/// <summary>Works out in which years a formula has a value, and which years of its parts it needs for them.</summary>
internal sealed class Coverage(YearGrid grid)
{
    private readonly Dictionary<(Stage Stage, int Year), Gap?> _gapsOfStages = [];
    private readonly HashSet<(Stage Stage, int Year)> _required = [];

    /// <summary>
    /// Every year in which something is computed or read, once <see cref="Require"/> has been called.
    /// </summary>
    public SortedSet<int> YearsTouched { get; } = [];

    /// <summary>The first value that a stage lacks for a year; null if it can be computed.</summary>
    public Gap? FindGap(Stage stage, int year)
    {
        year = KeyYear(stage, year);
        if (_gapsOfStages.TryGetValue((stage, year), out Gap? known))
        {
            return known;
        }

        // A running total is settled from its beginning on, so that the recursion stays shallow.
        int first = year;
        while (first > stage.RunsFrom && !_gapsOfStages.ContainsKey((stage, first - grid.Step)))
        {
            first -= grid.Step;
        }

        foreach (int next in grid.YearsIn(new YearRange(first, year)))
        {
            _gapsOfStages[(stage, next)] = FindFirstGap(stage.Terms.Select(term => (term, next)));
        }

        return _gapsOfStages[(stage, year)];
    }

    /// <summary>Notes that a stage is needed in some years, and so all that it reads.</summary>
    public void Require(Stage result, IEnumerable<int> years)
    {
        var pending = new Stack<(Stage Stage, int Year)>(years.Select(year => (result, year)));
        while (pending.TryPop(out var next))
        {
            int year = KeyYear(next.Stage, next.Year);
            if (!_required.Add((next.Stage, year)))
            {
                continue;
            }

            if (!next.Stage.IsScalar)
            {
                YearsTouched.Add(year);
            }

            foreach (Term term in next.Stage.Terms)
            {
                Visit(term, year, pending);
            }
        }
    }

    public IEnumerable<int> YearsOf(Stage stage) =>
        _required.Where(required => required.Stage == stage).Select(required => required.Year);

    /// <summary>A scalar is the same in every year, so one stands for all.</summary>
    private int KeyYear(Stage stage, int year) => stage.IsScalar ? grid.Anchor : year;

    private void Visit(Term term, int year, Stack<(Stage Stage, int Year)> pending)
    {
        if (term.Stage is { } stage)
        {
            pending.Push((stage, year));
        }
        else if (term.Operand is { Kind: not QuantityKind.Scalar } operand && operand.HasSlotFor(year))
        {
            YearsTouched.Add(year);
        }
        else if (term.Arguments.Length > 0 && !term.IsKnown)
        {
            foreach (var (argument, itsYear) in term.ReadsIn(year))
            {
                Visit(argument, itsYear, pending);
            }
        }
    }

    private Gap? FindFirstGap(IEnumerable<(Term Term, int Year)> reads)
    {
        foreach (var (term, year) in reads)
        {
            if (FindGap(term, year) is { } gap)
            {
                return gap;
            }
        }

        return null;
    }

    private Gap? FindGap(Term term, int year)
    {
        if (term.Operand is { } operand)
        {
            return operand.FindGap(year) is { } gap ? gap with { Place = term.Place } : null;
        }

        if (term.Stage is { } stage)
        {
            return FindGap(stage, year);
        }

        return term.IsKnown || term.Arguments.Length == 0 ? null : FindFirstGap(term.ReadsIn(year));
    }
}
