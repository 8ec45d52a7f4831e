using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Formulas;

/// <summary>
/// Makes modules of a config's formulas. A formula takes its unit, labels and years from what it reads, so each is
/// made after those that it names.
/// </summary>
/// <param name="quantities">Those of the other modules and of the inputs. The formulas' own are added.</param>
/// <param name="run">The years of the whole model, on the step of a formula that reads no module.</param>
/// <param name="addComponent">Places a formula's module in the model, and returns its quantities.</param>
internal sealed class FormulaBuilder(
    IReadOnlyList<FormulaEntry> entries,
    List<Quantity> quantities,
    UnitConversions conversions,
    ModelDimensions dimensions,
    (YearRange Years, int Step) run,
    Func<ModuleChoice, Clock, List<Quantity>> addComponent
)
{
    /// <summary>Keeps a chain of formulas that read one another from overflowing the stack.</summary>
    private const int MaxChainLength = 100;

    private static readonly Plugin Engine = new(FormulaEntry.Key, version: "", AppContext.BaseDirectory);

    private readonly HashSet<FormulaEntry> _built = [];

    /// <summary>The formulas that are under way, each waiting for the next.</summary>
    private readonly List<FormulaEntry> _chain = [];

    private QuantityIndex _index = new([.. quantities]);

    /// <returns>All quantities of the model.</returns>
    public QuantityIndex BuildAll()
    {
        foreach (FormulaEntry entry in entries)
        {
            Build(entry);
        }

        return _index;
    }

    private void Build(FormulaEntry entry)
    {
        if (!_built.Add(entry))
        {
            return;
        }

        CheckThatConstantsHideNothing(entry);
        _chain.Add(entry);
        var defaultGrid = new YearGrid(run.Years.First, run.Step);
        var operands = new Operands(entry, name => Find(entry, name), dimensions, defaultGrid);
        _chain.Remove(entry);

        var compiler = new TermCompiler(entry, operands, conversions, dimensions);
        Value result = compiler.CompileResult();
        var module = new FormulaModule(entry, operands, result, compiler.Stages, run.Years);
        var moduleEntry = new ModuleEntry(FormulaEntry.Key, entry.Formula.Text, null, Engine, () => module);
        var choice = new ModuleChoice(entry, moduleEntry, OwnLabels(entry, operands));
        foreach (Stage stage in module.Stages)
        {
            choice.Reflected.Phases.Add(new PhaseMethod(stage, typeof(Stage).GetMethod(nameof(Stage.Compute))!));
        }

        HideNamesakes(entry, module);
        quantities.AddRange(addComponent(choice, module.Clock));
        _index = new QuantityIndex([.. quantities]);
    }

    /// <summary>The labels of operands that differ from the model's, as those of a module with its own may.</summary>
    private DimensionTable[] OwnLabels(FormulaEntry entry, Operands operands)
    {
        Origin origin = entry.Config.Origin;
        ConfigNode tables = ConfigNode.Empty(origin);
        foreach (LabelSet own in operands.LabelSets)
        {
            if (!own.Labels.SequenceEqual(dimensions.Find(own.Dimension)!.Labels))
            {
                IEnumerable<ConfigNode> labels = own.Labels.Select(label => ConfigNode.Of(label, origin));
                tables = tables.With(own.Dimension, ConfigNode.Of(labels, origin));
            }
        }

        return DimensionTable.ReadAll(tables);
    }

    /// <summary>A formula that is made from a quantity of its own name takes the place of that quantity.</summary>
    private void HideNamesakes(FormulaEntry entry, FormulaModule module)
    {
        var namesakes = module.Sources.Where(source => source.BaseNames.Contains(entry.Name));
        HashSet<string> fullNames = [.. namesakes.Select(source => source.FullBaseName)];
        foreach (Quantity quantity in quantities.Where(quantity => fullNames.Contains(quantity.FullBaseName)))
        {
            quantity.NameTakenByFormula = entry.Name;
        }
    }

    private void CheckThatConstantsHideNothing(FormulaEntry entry)
    {
        foreach (string name in entry.Constants.Keys)
        {
            string? hidden = entries.FirstOrDefault(other => other.Name == name)?.Name
                ?? quantities.Find(quantity => quantity.BaseNames.Contains(name))?.FullBaseName;
            if (hidden is not null)
            {
                throw entry.Config[name]!.Error(
                    $"the constant '{name}' hides the quantity '{hidden}'. "
                        + "Rename it, or remove it to read the quantity."
                );
            }
        }
    }

    /// <summary>The quantity behind a name, or its elements if it has any.</summary>
    private (Quantity[] Sources, bool IsIndexed) Find(FormulaEntry reader, Expression name)
    {
        ConfigNode location = reader.Formula.LocationOf(name);
        var (baseName, label) = IndexedName.Parse(name.Symbol);
        bool isKnown = IsKnown(baseName);
        FormulaEntry? formula = entries.FirstOrDefault(entry =>
            baseName == entry.Name || baseName == $"{entry.Name}.{entry.Name}"
        );

        // Within a formula, its own name means the quantity whose place it takes.
        if (formula is not null && !(formula == reader && isKnown))
        {
            CheckChain(formula, location);
            Build(formula);
        }
        else if (!isKnown)
        {
            throw UnknownNameError(reader, name.Symbol, location);
        }

        Quantity[] elements = label is null or IndexedName.EveryLabel ? _index.FindElements(baseName, location) : [];
        elements = Array.FindAll(elements, element => element.Parts.Count == 0);
        if (elements.Length == 0)
        {
            return ([_index.Require(name.Symbol, location)], IsIndexed: false);
        }

        if (_index.AllNamed(baseName).FirstOrDefault(other => other.Owner != elements[0].Owner) is { } namesake)
        {
            throw location.Error(
                $"'{baseName}' is given more than once: {elements[0].FullBaseName}, {namesake.FullName}. "
                    + "Write the one you mean in full."
            );
        }

        return (elements, IsIndexed: true);
    }

    private bool IsKnown(string baseName) => _index.AllNamed(baseName).Any() || _index.HasElements(baseName);

    private void CheckChain(FormulaEntry next, ConfigNode location)
    {
        if (_chain.Contains(next))
        {
            IEnumerable<string> circle = _chain.Skip(_chain.IndexOf(next)).Append(next).Select(entry => entry.Name);
            string remedy = quantities.Find(quantity => quantity.BaseName == next.Name) is { } namesake
                ? $"Write {namesake.FullBaseName} if that is meant."
                : "Name another quantity; cumulative() gives a running total.";
            throw location.Error($"'{next.Name}' depends on itself: {string.Join(" reads ", circle)}. {remedy}");
        }

        if (_chain.Count >= MaxChainLength)
        {
            throw location.Error($"more than {MaxChainLength} formulas read one another in a row. Join some of them.");
        }
    }

    private InputException UnknownNameError(FormulaEntry reader, string name, ConfigNode location)
    {
        string baseName = IndexedName.Parse(name).Name;
        if (reader.Constants.ContainsKey(baseName) || baseName == Expression.Year)
        {
            return location.Error($"'{baseName}' is one number and has no labels. Remove the brackets.");
        }

        if (baseName.Contains('['))
        {
            return location.Error("brackets hold a label. For the value in a year, write at(x, 2100).");
        }

        IEnumerable<string> known = baseName.Contains('.')
            ? quantities.Select(quantity => quantity.FullBaseName)
            :
            [
                .. quantities.Select(quantity => quantity.BaseName),
                .. entries.Where(entry => entry != reader).Select(entry => entry.Name),
                .. reader.Constants.Keys,
                Expression.Year,
            ];
        string problem = baseName.Contains('.')
            ? $"the model has no quantity '{baseName}'."
            : $"'{baseName}' is no quantity of the model, and no constant in the entry of '{reader.Name}'.";
        return location.Error($"{problem} {Suggestion.For(baseName, known)}");
    }
}
