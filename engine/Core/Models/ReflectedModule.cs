using System.Reflection;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.External;
using CouplingEngine.Core.Plugins;
using Module = CouplingEngine.Contracts.Module;

namespace CouplingEngine.Core.Models;

/// <summary>A new instance of a module, with the declarations and phases found in it and in its parts.</summary>
internal sealed class ReflectedModule
{
    private const BindingFlags OwnMembers =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    private readonly List<Declaration> _declarations = [];
    private readonly HashSet<Part> _parts = [];

    private ReflectedModule(Module module)
    {
        Module = module;
        Collect(module);
        _declarations.AddRange(module.ExtraDeclarations);
    }

    public Module Module { get; }

    /// <summary>In the order of the source.</summary>
    public IReadOnlyList<Declaration> Declarations => _declarations;

    /// <summary>The declarations that take a value from a config.</summary>
    public IEnumerable<Declaration> Configurable =>
        _declarations.Where(declaration => declaration is Setting or ParameterBase or Series or Control);

    internal List<(Part Owner, MethodInfo Method)> Phases { get; } = [];

    /// <param name="errorLocation">The config value that asked for the module.</param>
    public static ReflectedModule Of(ModuleEntry entry, ConfigNode errorLocation)
    {
        try
        {
            return new ReflectedModule(entry.Create());
        }
        catch (Exception error)
        {
            Exception cause = error is TargetInvocationException { InnerException: { } inner } ? inner : error;
            string reason =
                cause is ExternalException
                    ? cause.Message
                    : $"{cause.Message.Trim().TrimEnd('.')}.{(cause is InputException ? "" : " Rebuild or reinstall the plugin.")}";
            throw errorLocation.Error(
                $"'{entry.Name}' cannot be loaded from the plugin in {entry.Plugin.Folder}: {reason}"
            );
        }
    }

    /// <summary>A name or a unit with each <c>{setting}</c> replaced by that setting's value.</summary>
    public string Fill(string text) =>
        !text.Contains('{')
            ? text
            : _declarations
                .OfType<Setting>()
                .Aggregate(text, (filled, setting) => filled.Replace($"{{{setting.Name}}}", setting.DefaultText()));

    private void Collect(Part part, Type? type = null)
    {
        if ((type is null && !_parts.Add(part)) || (type ??= part.GetType()) == typeof(Part))
        {
            return;
        }

        Collect(part, type.BaseType);
        foreach (FieldInfo field in type.GetFields(OwnMembers).OrderBy(field => field.MetadataToken))
        {
            switch (field.GetValue(part))
            {
                case Declaration declaration when !_declarations.Contains(declaration):
                    _declarations.Add(declaration);
                    break;
                case Part inner:
                    Collect(inner);
                    break;
            }
        }

        Phases.AddRange(
            type.GetMethods(OwnMembers)
                .Where(method => method.IsDefined(typeof(PhaseAttribute), inherit: false))
                .OrderBy(method => method.MetadataToken)
                .Select(method => (part, method))
        );
    }
}
