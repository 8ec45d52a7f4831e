namespace CouplingEngine.Core.Formulas;

/// <summary>Chooses the years of a formula, or says which value it lacks for them.</summary>
internal sealed class FormulaYears
{
    private readonly FormulaEntry _entry;
    private readonly YearGrid _grid;
    private readonly IReadOnlyList<Stage> _stages;

    /// <param name="stages">The result comes last.</param>
    /// <param name="run">The years of the whole model.</param>
    public FormulaYears(FormulaEntry entry, YearGrid grid, IReadOnlyList<Stage> stages, YearRange run)
    {
        _entry = entry;
        _grid = grid;
        _stages = stages;
        Coverage = new Coverage(grid);
        Range = Result.IsScalar ? CheckScalar(run) : FindYears(run);
        Coverage.Require(Result, grid.YearsIn(Range));
    }

    /// <summary>The first and the last year in which the formula has a value.</summary>
    public YearRange Range { get; }

    public Coverage Coverage { get; }

    private Stage Result => _stages[^1];

    /// <summary>A clock for those years, and for any others that the formula reads.</summary>
    public Clock CreateClock()
    {
        SortedSet<int> touched = Coverage.YearsTouched;
        var (first, last) = touched.Count == 0 ? Range : new YearRange(touched.Min, touched.Max);
        int step = _grid.Step;
        return new Clock(first, step, periods: (last - first) / step + 1);
    }

    private YearRange CheckScalar(YearRange run)
    {
        if ((_entry.Config["start"] ?? _entry.Config["end"]) is { } stated)
        {
            throw stated.Error("the formula gives one number for the whole run, which has no years. Remove this key.");
        }

        if (Coverage.FindGap(Result, run.First) is { } gap)
        {
            throw ErrorFor(gap, context: "");
        }

        return new YearRange(_grid.Anchor, _grid.Anchor);
    }

    /// <summary>
    /// The years of the run in which all that it reads has a value. Stated ends have to be among them.
    /// </summary>
    private YearRange FindYears(YearRange run)
    {
        int first = _entry.Start ?? _grid.Ceiling(run.First);
        int last = _entry.End is { } end ? _grid.Ceiling(end) : _grid.Floor(run.Last);
        int[] candidates = [.. _grid.YearsIn(new YearRange(first, last))];
        if (candidates.Length == 0)
        {
            throw _entry.Config.Error(
                $"'{_entry.Name}' has no period in the run, which lasts from {run.First} to {run.Last}. "
                    + "State both its 'start' and its 'end', or a shorter 'step'."
            );
        }

        // Or else a running total that cannot begin would be left with the zeros before it.
        foreach (Stage total in _stages.Where(stage => stage.RunsFrom is not null))
        {
            if (Coverage.FindGap(total, total.RunsFrom!.Value) is { } gap)
            {
                throw ErrorFor(gap, context: "");
            }
        }

        int[] covered = Array.FindAll(candidates, year => Coverage.FindGap(Result, year) is null);
        if (covered.Length == 0)
        {
            // At the ends of the run other values may be lacking too, which are not the cause.
            Gap typical = Coverage.FindGap(Result, candidates[candidates.Length / 2])!;
            throw ErrorFor(typical, context: "");
        }

        var years = new YearRange(_entry.Start ?? covered[0], _entry.End is null ? covered[^1] : last);
        foreach (int year in _grid.YearsIn(years))
        {
            if (Coverage.FindGap(Result, year) is { } gap)
            {
                throw ErrorFor(gap, $"the formula has no value in {year}, since ");
            }
        }

        return years;
    }

    private InputException ErrorFor(Gap gap, string context) => _entry.Formula.ErrorAt(gap.Place!, context + gap);
}
