using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

/// <summary>The module that the engine makes of a formula. It gives one quantity, under the name of its entry.</summary>
internal sealed class FormulaModule : GenericModule
{
    private readonly FormulaEntry _entry;
    private readonly Operands _operands;
    private readonly Coverage _coverage;
    private readonly Output _output;

    /// <param name="stages">Those that the result reads.</param>
    /// <param name="run">The years of the whole model.</param>
    public FormulaModule(FormulaEntry entry, Operands operands, Value result, List<Stage> stages, YearRange run)
    {
        _entry = entry;
        _operands = operands;
        _coverage = new Coverage(operands.Grid);
        _output = DeclareOutput(entry, result);
        var last = new Stage(targets: [], isScalar: result.Kind == QuantityKind.Scalar) { Terms = result.Terms };
        Stages = [.. stages, last];

        Years = Result.IsScalar ? CheckScalar(run) : FindYears(run);
        _coverage.Require(Result, operands.Grid.YearsIn(Years));
        Clock = CreateClock();
    }

    /// <summary>The first and the last year in which it has a value.</summary>
    public YearRange Years { get; }

    /// <summary>Covers those years, and any others that the formula reads.</summary>
    public Clock Clock { get; }

    public string Text => _entry.Formula.Text;

    public string Unit => _output.Unit;

    public bool IsScalar => Result.IsScalar;

    public IReadOnlyList<Stage> Stages { get; }

    public IEnumerable<Operand> Operands => _operands.All;

    /// <summary>The quantities that it reads, directly or through other formulas.</summary>
    public IReadOnlySet<Quantity> Sources => field ??= FindSources();

    /// <summary>Whether it is yearly only because prescribed inputs are.</summary>
    public bool FollowsData => _operands.FollowsData;

    protected internal override IEnumerable<Declaration> ExtraDeclarations =>
        [
            .. _entry.Constants.Values.Select(constant => constant.Declaration),
            .. _operands.Declarations,
            .. Stages.SelectMany(stage => stage.Targets),
        ];

    private Stage Result => Stages[^1];

    /// <summary>Why a reader cannot have the value for a period of its own; null if it can.</summary>
    /// <param name="heldYears">For how long the last value serves, its own year included.</param>
    public Gap? FindGap(Quantity output, int year, int yearsOfValue, int heldYears)
    {
        // A last value is held only at the end of the clock, as that of any module is.
        bool holdsLastValue = !FollowsData && Clock.End == Years.Last;
        int lastYear = holdsLastValue ? year : year + yearsOfValue - 1;
        int firstYearBeyond = Years.Last + (holdsLastValue ? heldYears : Math.Min(yearsOfValue, Clock.Step));
        if (Result.IsScalar || (year >= Years.First && lastYear < firstYearBeyond))
        {
            return null;
        }

        int missingYear = year < Years.First ? year : Math.Max(year, firstYearBeyond);
        int period = year < Years.First ? _operands.Grid.Floor(year) : _operands.Grid.Ceiling(missingYear);
        return _coverage.FindGap(Result, period) ?? new Gap(output, missingYear);
    }

    /// <summary>Says which operation has made a value infinite or NaN.</summary>
    /// <returns>Null for a variable that the formula only reads.</returns>
    public RunException? ExplainNotFinite<T>(Span<T> values, Variable variable, int? year)
        where T : struct, IReal<T>
    {
        if (Stages.FirstOrDefault(stage => stage.Targets.Contains(variable)) is not { } stage)
        {
            return null;
        }

        Term term = stage.Terms[Array.IndexOf(stage.Targets, variable)];
        var evaluator = new Evaluator<T>(new Step<T>(values, Clock, Clock.Periods - 1));
        string? label = IndexedName.Parse(variable.Name).Label;
        return NotFinite.Explain(_entry, evaluator, term, stage.IsScalar ? null : year, label);
    }

    protected internal override void Configure(Clock clock)
    {
        _operands.AssignInputs();
        Result.Targets = [.. _output.Elements().Cast<Output>()];
        foreach (Stage stage in Stages)
        {
            stage.Schedule(clock);
        }
    }

    private static Output DeclareOutput(FormulaEntry entry, Value result)
    {
        string description = entry.Config[FormulaEntry.DescriptionKey]?.Text ?? entry.Formula.Text;
        var output = new Output(entry.Name, result.Unit.Text, result.Kind, description)
        {
            BaselineYear = result.BaselineYear,
        };

        var addsUp = entry.Config[FormulaEntry.AddsUpKey];
        if (result.Labels is { } labels)
        {
            // This makes the output a template.
            _ = new Indexed<Output>(new Dimension(labels.Dimension), output)
            {
                AddsUp = addsUp?.Boolean ?? result.AddsUp,
            };
        }
        else if (addsUp is not null)
        {
            throw addsUp.Error("the formula gives one value for the whole world, so there is nothing to add. Remove it.");
        }

        return output;
    }

    private YearRange CheckScalar(YearRange run)
    {
        if ((_entry.Config["start"] ?? _entry.Config["end"]) is { } stated)
        {
            throw stated.Error("the formula gives one number for the whole run, which has no years. Remove this key.");
        }

        if (_coverage.FindGap(Result, run.First) is { } gap)
        {
            throw ErrorFor(gap, context: "");
        }

        return new YearRange(_operands.Grid.Anchor, _operands.Grid.Anchor);
    }

    /// <summary>The years of the run in which all that it reads has a value. Stated ends have to be among them.</summary>
    private YearRange FindYears(YearRange run)
    {
        YearGrid grid = _operands.Grid;
        int first = _entry.Start ?? grid.Ceiling(run.First);
        int last = _entry.End is { } end ? grid.Ceiling(end) : grid.Floor(run.Last);
        int[] candidates = [.. grid.YearsIn(new YearRange(first, last))];
        if (candidates.Length == 0)
        {
            throw _entry.Config.Error(
                $"'{_entry.Name}' has no period in the run, which lasts from {run.First} to {run.Last}. "
                    + "State both its 'start' and its 'end', or a shorter 'step'."
            );
        }

        // Or else a running total that cannot begin would be left with the zeros before it.
        foreach (Stage total in Stages.Where(stage => stage.RunsFrom is not null))
        {
            if (_coverage.FindGap(total, total.RunsFrom!.Value) is { } gap)
            {
                throw ErrorFor(gap, context: "");
            }
        }

        int[] covered = Array.FindAll(candidates, year => _coverage.FindGap(Result, year) is null);
        if (covered.Length == 0)
        {
            // At the ends of the run other values may be lacking too, which are not the cause.
            Gap typical = _coverage.FindGap(Result, candidates[candidates.Length / 2])!;
            throw ErrorFor(typical, context: "");
        }

        var years = new YearRange(_entry.Start ?? covered[0], _entry.End is null ? covered[^1] : last);
        foreach (int year in grid.YearsIn(years))
        {
            if (_coverage.FindGap(Result, year) is { } gap)
            {
                throw ErrorFor(gap, $"the formula has no value in {year}, since ");
            }
        }

        return years;
    }

    private Clock CreateClock()
    {
        SortedSet<int> touched = _coverage.YearsTouched;
        var (first, last) = touched.Count == 0 ? Years : new YearRange(touched.Min, touched.Max);
        int step = _operands.Grid.Step;
        return new Clock(first, step, periods: (last - first) / step + 1);
    }

    private HashSet<Quantity> FindSources()
    {
        HashSet<Quantity> sources = [.. Operands.Select(operand => operand.Source)];
        FormulaModule[] formulas = [.. sources.Select(source => source.Owner?.Formula).OfType<FormulaModule>().Distinct()];
        sources.UnionWith(formulas.SelectMany(formula => formula.Sources));
        return sources;
    }

    private InputException ErrorFor(Gap gap, string context) => _entry.Formula.ErrorAt(gap.Place!, context + gap);
}
