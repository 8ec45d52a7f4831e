using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

/// <summary>The quantities that one formula names, the inputs through which it reads them, and its step.</summary>
internal sealed class Operands
{
    private readonly FormulaEntry _entry;
    private readonly ModelDimensions _dimensions;
    private readonly Dictionary<string, Reading> _readingsByName = [];
    private readonly List<Reading> _readings = [];
    private readonly Dictionary<string, LabelSet> _labelsByDimension = [];

    /// <param name="find">Gives the quantity behind a name, or its elements if it has any.</param>
    /// <param name="defaultGrid">For a formula that reads nothing with a step of its own.</param>
    public Operands(
        FormulaEntry entry,
        Func<Expression, (Quantity[] Sources, bool IsIndexed)> find,
        ModelDimensions dimensions,
        YearGrid defaultGrid
    )
    {
        _entry = entry;
        _dimensions = dimensions;

        Expression[] names = [.. QuantityNamesIn(entry.Expression).DistinctBy(name => name.Symbol)];
        var found = names.ToDictionary(name => name.Symbol, find);
        Quantity[] firsts = [.. found.Values.Select(quantity => Representative(quantity.Sources))];
        Clock? finest = firsts.Where(HasOwnStep).Select(source => source.Clock).MinBy(clock => clock.Step);

        // Data are yearly, and a mean or a shift of them would be blurred on longer steps.
        var readInOtherYears = entry.Expression.Parts.Where(part => part.IsFunctionOfTime).SelectMany(QuantityNamesIn);
        bool needsEachYear = readInOtherYears.Any(name => IsData(Representative(found[name.Symbol].Sources)));
        int step = entry.Step ?? (needsEachYear ? 1 : finest?.Step ?? defaultGrid.Step);
        Grid = new YearGrid(entry.Start ?? finest?.Start ?? defaultGrid.Anchor, step);
        FollowsData = finest is null && step == 1;

        // Modules come first, since their labels choose among those of data.
        foreach (Expression name in names.OrderBy(name => found[name.Symbol].Sources[0].Prescribed is not null))
        {
            var (sources, isIndexed) = found[name.Symbol];
            _readingsByName.Add(name.Symbol, ReadingOf(name, sources, isIndexed));
        }
    }

    public YearGrid Grid { get; }

    /// <summary>Whether the formula is yearly only because prescribed inputs are.</summary>
    public bool FollowsData { get; }

    public IEnumerable<Operand> All => _readings.SelectMany(reading => reading.Operands);

    public IEnumerable<Declaration> Declarations => _readings.Select(reading => reading.Input);

    public IEnumerable<LabelSet> LabelSets => _labelsByDimension.Values;

    public Value ValueOf(Expression name)
    {
        Reading reading = _readingsByName[name.Symbol];
        Operand first = reading.Operands[0];
        Term TermOf(Operand operand) => new(TermKind.Operand) { Operand = operand, Place = name };
        return new Value(name, [.. reading.Operands.Select(TermOf)], FormulaUnit.Of(first.Source.Unit), first.Kind)
        {
            Labels = reading.Labels,
            AddsUp = reading.Labels is not null && first.Source.Element!.AddsUp,
            BaselineYear = first.Source.Port?.BaselineYear,
        };
    }

    public bool IsIndexed(Expression part) =>
        part.IsName && _readingsByName.GetValueOrDefault(part.Symbol)?.Labels is not null;

    /// <summary>The labels that the formula has on a dimension: those of its operands, or else the model's.</summary>
    public LabelSet LabelsOf(string dimension)
    {
        _labelsByDimension.TryAdd(dimension, _dimensions.Find(dimension)!);
        return _labelsByDimension[dimension];
    }

    /// <summary>Gives each operand its input, once the indexed ones have their elements.</summary>
    public void AssignInputs()
    {
        foreach (Reading reading in _readings)
        {
            foreach (var (operand, input) in reading.Operands.Zip(reading.Input.Elements()))
            {
                operand.Input = (Input)input;
            }
        }
    }

    /// <summary>Some labels of data may have one number for all years, and others a path.</summary>
    private static Quantity Representative(Quantity[] elements) =>
        Array.Find(elements, element => element.Prescribed is not { IsConstant: true }) ?? elements[0];

    private static bool IsData(Quantity source) =>
        Operand.KindOf(source) != QuantityKind.Scalar
        && (source.Prescribed is not null || source.Owner!.Formula is { FollowsData: true });

    private static bool HasOwnStep(Quantity source) => Operand.KindOf(source) != QuantityKind.Scalar && !IsData(source);

    /// <summary>The second argument of a sum is a dimension, and the years of a function of time are numbers.</summary>
    private IEnumerable<Expression> QuantityNamesIn(Expression part)
    {
        bool readsFirstAlone =
            part.IsFunctionOfTime || (part.Kind == ExpressionKind.Function && part.Symbol is "sum" or "sum_by");
        IEnumerable<Expression> arguments = readsFirstAlone ? part.Arguments.Take(1) : part.Arguments;
        return _entry.IsQuantity(part) ? [part] : arguments.SelectMany(QuantityNamesIn);
    }

    private Reading ReadingOf(Expression name, Quantity[] sources, bool isIndexed)
    {
        ConfigNode location = _entry.Formula.LocationOf(name);
        Quantity first = sources[0];
        if (first.Kind == QuantityKind.Field)
        {
            throw location.Error($"'{first.FullName}' has a value in each cell of a grid. Name one without a grid.");
        }

        string inputName = isIndexed ? first.FullBaseName : first.FullName;
        if (_readings.Find(reading => reading.Name == (inputName, isIndexed)) is { } known)
        {
            return known;
        }

        QuantityKind kind = Operand.KindOf(Representative(sources));
        var input = new Input(inputName, first.Unit, kind, "An operand of the formula.");
        LabelSet? labels = null;
        if (isIndexed)
        {
            labels = MatchLabels(first, location);
            var byLabel = sources.ToDictionary(source => source.Element!.Label);
            sources = [.. labels.Labels.Select(label => byLabel[label])];

            // This makes the input a template.
            _ = new Indexed<Input>(new Dimension(labels.Dimension), input);
        }

        Operand[] operands = [.. sources.Select(source => new Operand(source, input.Kind, Grid.Step))];
        _readings.Add(new Reading((inputName, isIndexed), input, operands, labels));
        return _readings[^1];
    }

    /// <summary>Data may have more labels than the formula, whereas a module's further ones would be lost.</summary>
    private LabelSet MatchLabels(Quantity source, ConfigNode location)
    {
        LabelSet own = source.Element!.Labels;
        if (source.Prescribed is null)
        {
            _labelsByDimension.TryAdd(own.Dimension, own);
        }

        LabelSet labels = LabelsOf(own.Dimension);
        string[] missing = [.. labels.Labels.Except(own.Labels)];
        string[] surplus = source.Prescribed is null ? [.. own.Labels.Except(labels.Labels)] : [];
        if (missing.Length == 0 && surplus.Length == 0)
        {
            return labels;
        }

        string difference =
            missing.Length > 0
                ? $"lacks the {own.Dimension} {MessageText.Labels(missing)}"
                : $"has the {own.Dimension} {MessageText.Labels(surplus)}, which the rest of the formula lacks";
        string remedy = source.Prescribed is null
            ? $"""Give all modules the same labels, with "{own.Dimension}" under the config's "dimensions"."""
            : "Add what is missing to the data.";
        throw location.Error($"'{source.FullBaseName}' {difference}. {remedy}");
    }

    /// <param name="Input">The template, where the quantity is indexed.</param>
    private sealed record Reading(
        (string Text, bool IsIndexed) Name,
        Input Input,
        Operand[] Operands,
        LabelSet? Labels
    );
}
