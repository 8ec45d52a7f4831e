using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

/// <summary>The module that the engine makes of a formula. It gives one quantity, named like its entry.</summary>
internal sealed class FormulaModule : GenericModule
{
    private readonly FormulaEntry _entry;
    private readonly Operands _operands;
    private readonly YearRange _run;
    private readonly Output _output;
    private FormulaYears _years;
    private bool _hasLostYears;

    /// <param name="stages">Those that the result reads.</param>
    /// <param name="run">The years of the whole model.</param>
    public FormulaModule(FormulaEntry entry, Operands operands, Value result, List<Stage> stages, YearRange run)
    {
        _entry = entry;
        _operands = operands;
        _run = run;
        _output = DeclareOutput(entry, result);
        var last = new Stage(targets: [], isScalar: result.Kind == QuantityKind.Scalar) { Terms = result.Terms };
        Stages = [.. stages, last];

        _years = new FormulaYears(entry, operands.Grid, Stages, run);
        Clock = _years.CreateClock();
    }

    /// <summary>The first and the last year in which it has a value.</summary>
    public YearRange Years => _years.Range;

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
        return _years.Coverage.FindGap(Result, period) ?? new Gap(output, missingYear);
    }

    /// <summary>Gives up the years in which a module turns out not to write what the formula reads.</summary>
    public void KeepToWrittenYears(SlotSet writtenSlots)
    {
        foreach (Operand operand in Operands)
        {
            _hasLostYears |=
                operand.KeepToWrittenYears(writtenSlots) || operand.Source.Owner?.Formula?._hasLostYears == true;
        }

        if (_hasLostYears)
        {
            _years = new FormulaYears(_entry, _operands.Grid, Stages, _run);
            ScheduleStages();
        }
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
        ScheduleStages();
    }

    private void ScheduleStages()
    {
        foreach (Stage stage in Stages)
        {
            stage.Schedule(Clock, _years.Coverage.YearsOf(stage));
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
            throw addsUp.Error(
                "the formula gives one value for the whole world, so there is nothing to add. Remove it."
            );
        }

        return output;
    }

    private HashSet<Quantity> FindSources()
    {
        HashSet<Quantity> sources = [.. Operands.Select(operand => operand.Source)];
        FormulaModule[] formulas =
        [
            .. sources.Select(source => source.Owner?.Formula).OfType<FormulaModule>().Distinct(),
        ];
        sources.UnionWith(formulas.SelectMany(formula => formula.Sources));
        return sources;
    }
}
