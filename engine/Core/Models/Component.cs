using CouplingEngine.Core.Formulas;

namespace CouplingEngine.Core.Models;

/// <summary>A module as configured in one model: with its values, its clock and its slots.</summary>
internal sealed class Component
{
    private readonly UnitConversions _conversions;
    private readonly ModelDimensions _dimensions;

    internal Component(
        int index,
        ModuleChoice choice,
        Clock clock,
        UnitConversions conversions,
        ModelDimensions dimensions
    )
    {
        Index = index;
        Choice = choice;
        Clock = clock;
        _conversions = conversions;
        _dimensions = dimensions;
        Configure(choice.Reflected);
    }

    public ModuleChoice Choice { get; }

    public Clock Clock { get; }

    public string Name => Choice.Name;

    /// <summary>The declarations that are in use.</summary>
    public IEnumerable<Declaration> Declarations =>
        Choice.Reflected.Declarations.Where(declaration => declaration.InUse);

    public bool IsPlain => Choice.Reflected.Module is PlainModule;

    /// <summary>Null unless the config gives a formula in place of a module.</summary>
    public FormulaModule? Formula => Choice.Reflected.Module as FormulaModule;

    /// <summary>Whether the module declares a random stream, be it in use with these settings or not.</summary>
    public bool DeclaresRandomStream => Choice.Reflected.Declarations.OfType<RandomStream>().Any();

    /// <summary>Whether it took any value that its preset has for a particular label.</summary>
    public bool UsesLabelsOfPreset { get; private set; }

    /// <summary>The position in <see cref="Model.Components"/>.</summary>
    internal int Index { get; }

    /// <summary>The parameters that the module's equations read, as tracing found them.</summary>
    internal IReadOnlySet<ParameterBase> ParametersRead { get; set; } = new HashSet<ParameterBase>();

    /// <summary>The declaration that takes the value of a config key; null if there is none.</summary>
    public Declaration? FindConfigurable(string key) =>
        Choice.Reflected.Configurable.FirstOrDefault(declaration => declaration.Name == key);

    /// <summary>False where a value for the declaration is known to change nothing.</summary>
    public bool Uses(Declaration declaration) => declaration.Elements().Any(UsesElement);

    /// <summary>The labels of one of its indexed declarations.</summary>
    public LabelSet LabelsOf(Indexed family) => _dimensions.LabelsOf(Choice, family.Dimension.Name);

    public override string ToString() => $"module '{Name}' ({Choice.Entry.Name})";

    /// <summary>Another instance on the same slots, since a plain module serves one run at a time.</summary>
    internal PlainModule NewInstance()
    {
        var instance = ReflectedModule.Create(Choice.Entry, Choice.Use);
        Configure(instance);

        IEnumerable<Variable> copies = instance.Declarations.OfType<Variable>();
        IEnumerable<Variable> originals = Choice.Reflected.Declarations.OfType<Variable>();
        foreach (var (copy, original) in copies.Zip(originals))
        {
            copy.Slot = original.Slot;
            copy.Stride = original.Stride;
            if (copy is Input input)
            {
                input.IsConnected = ((Input)original).IsConnected;
            }
        }

        return (PlainModule)instance.Module;
    }

    private bool UsesElement(Declaration declaration)
    {
        if (!declaration.InUse)
        {
            return false;
        }

        if (declaration is ParameterBase { Width: > 0 } parameter)
        {
            return ParametersRead.Contains(parameter);
        }

        return true;
    }

    private void Configure(ReflectedModule instance)
    {
        var elements = new IndexedConfigurator(Choice, _dimensions);
        new ModuleConfigurator(this, instance, elements, _conversions).Configure();
        UsesLabelsOfPreset = elements.UsesLabelsOfPreset;
    }
}
