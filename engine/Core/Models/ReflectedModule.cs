using System.Reflection;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.External;
using CouplingEngine.Core.Plugins;
using Module = CouplingEngine.Contracts.Module;

namespace CouplingEngine.Core.Models;

/// <summary>A method that is marked as a phase, with the module or part on which to call it.</summary>
internal sealed record PhaseMethod(Part Owner, MethodInfo Method);

/// <summary>A new instance of a module, with the declarations and phases found in it and in its parts.</summary>
internal sealed class ReflectedModule
{
    private const BindingFlags DeclaredMembers =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly List<Declaration> _declarations = [];
    private readonly HashSet<Part> _visitedParts = [];

    private ReflectedModule(Module module)
    {
        Module = module;
        CollectPart(module);
        _declarations.AddRange(module.ExtraDeclarations);
        Declarations = _declarations;
    }

    public Module Module { get; }

    /// <summary>
    /// In the order of the source code. An indexed one is here as its template until <see cref="Expand"/>, and then as
    /// its elements.
    /// </summary>
    public IReadOnlyList<Declaration> Declarations { get; private set; }

    /// <summary>The indexed declarations.</summary>
    public IEnumerable<Indexed> Families => _declarations.Select(declaration => declaration.Family).OfType<Indexed>();

    public bool HasDimensions => Families.Any();

    /// <summary>The declarations that take a value from a config; an indexed one as its template.</summary>
    public IEnumerable<Declaration> Configurable =>
        _declarations.Where(declaration => declaration is Setting or ParameterBase or Series or Control);

    internal List<PhaseMethod> Phases { get; } = [];

    /// <summary>Creates an instance of a module, and finds what it declares.</summary>
    /// <param name="errorLocation">The config value that asked for the module.</param>
    public static ReflectedModule Create(ModuleEntry entry, ConfigNode errorLocation)
    {
        try
        {
            return new ReflectedModule(entry.Create());
        }
        catch (Exception error)
        {
            string reason = DescribeLoadFailure(error);
            throw errorLocation.Error(
                $"'{entry.Name}' cannot be loaded from the plugin in {entry.Plugin.Folder}: {reason}"
            );
        }
    }

    /// <summary>Takes in the parts that follow from settings. Call <see cref="Expand"/> afterward.</summary>
    public void CollectCreatedParts()
    {
        int keysBefore = Configurable.Count();
        foreach (Part part in Module.CreateParts())
        {
            CollectPart(part);
        }

        if (Configurable.Skip(keysBefore).FirstOrDefault() is { } key)
        {
            throw new InvalidOperationException(
                $"a part from {nameof(Module.CreateParts)} declares '{key.Name}', which no config could set. "
                    + "Hold it in a field of the module."
            );
        }
    }

    /// <summary>Creates the elements of the indexed declarations that have none yet.</summary>
    public void Expand(Func<Dimension, IReadOnlyList<string>> labelsOf)
    {
        foreach (Indexed family in Families.Where(family => family.Count == 0))
        {
            family.Expand(labelsOf(family.Dimension));
        }

        Declarations = [.. _declarations.SelectMany(declaration => declaration.Elements())];
    }

    /// <summary>What stands for a setting's value in a name or a unit, such as <c>{price_year}</c>.</summary>
    public static string PlaceholderOf(Setting setting) => "{" + setting.Name + "}";

    /// <summary>A name or a unit with each <c>{setting}</c> replaced by that setting's value.</summary>
    public string FillPlaceholders(string text)
    {
        if (!text.Contains('{'))
        {
            return text;
        }

        foreach (Setting setting in _declarations.OfType<Setting>())
        {
            text = text.Replace(PlaceholderOf(setting), setting.DefaultText());
        }

        return text;
    }

    /// <summary>A declaration's unit with each <c>{setting}</c> replaced by that setting's value.</summary>
    public string FilledUnit(Declaration declaration) => FillPlaceholders(declaration.UnitText());

    private static string DescribeLoadFailure(Exception error)
    {
        if (error is TargetInvocationException { InnerException: { } cause })
        {
            error = cause;
        }

        if (error is ExternalException)
        {
            return error.Message;
        }

        string sentence = error.Message.Trim().TrimEnd('.') + ".";
        return error is InputException ? sentence : $"{sentence} Rebuild or reinstall the plugin.";
    }

    private void CollectPart(Part part)
    {
        if (_visitedParts.Add(part))
        {
            CollectMembers(part, part.GetType());
        }
    }

    /// <summary>Base classes come first. Within a class, metadata tokens give the order of the source code.</summary>
    private void CollectMembers(Part part, Type type)
    {
        if (type == typeof(Part))
        {
            return;
        }

        CollectMembers(part, type.BaseType!);
        foreach (FieldInfo field in type.GetFields(DeclaredMembers).OrderBy(field => field.MetadataToken))
        {
            switch (field.GetValue(part))
            {
                case Declaration declaration when !_declarations.Contains(declaration):
                    _declarations.Add(declaration);
                    break;
                case Indexed family when !_declarations.Contains(family.Template):
                    _declarations.Add(family.Template);
                    break;
                case Part innerPart:
                    CollectPart(innerPart);
                    break;
            }
        }

        IEnumerable<MethodInfo> phases = type.GetMethods(DeclaredMembers).Where(IsPhase);
        foreach (MethodInfo method in phases.OrderBy(method => method.MetadataToken))
        {
            Phases.Add(new PhaseMethod(part, method));
        }
    }

    private static bool IsPhase(MethodInfo method) => method.IsDefined(typeof(PhaseAttribute), inherit: false);
}
