using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>One number among a model's parameters.</summary>
/// <param name="Path"><c>module.parameter</c>, or <c>module.parameter[2]</c> in a list.</param>
/// <param name="Independent">What a plan needs in order to vary the number.</param>
/// <param name="Value">The value that the model was built with.</param>
internal sealed record ParameterRef(
    string Path,
    ParameterBase Declaration,
    IndependentVariable Independent,
    double Value
)
{
    /// <summary>Every parameter that has a value, and every element of a list.</summary>
    public static IEnumerable<ParameterRef> All(Model model)
    {
        foreach (Component component in model.Components)
        {
            foreach (ParameterBase parameter in component.Declarations.OfType<ParameterBase>())
            {
                for (int element = 0; element < parameter.Width; element++)
                {
                    yield return ForElement(component, parameter, element);
                }
            }
        }
    }

    /// <summary>The parameter at a path. It is an error if there is none.</summary>
    /// <param name="path">With or without <c>modules.</c> in front.</param>
    public static ParameterRef Find(Model model, string path, ConfigNode errorLocation)
    {
        foreach (ParameterRef parameter in All(model))
        {
            if (path == parameter.Path || path == "modules." + parameter.Path)
            {
                return parameter;
            }
        }

        var (name, label) = IndexedName.Parse(path);
        if (All(model).FirstOrDefault(parameter => parameter.IsElementOf(name))?.Declaration.Family is { } family)
        {
            string dimension = family.Dimension.Name;
            throw errorLocation.Error(
                label is null or IndexedName.EveryLabel
                    ? $"'{name}' has a value for each {dimension}. Pick one, as in {name}[{family.Labels[0]}]."
                    : new LabelSet(dimension, family.Labels).DescribeUnknown(label)
            );
        }

        var known = All(model).Select(parameter => IndexedName.Parse(parameter.Path).Name);
        string suggestion = Suggestion.For(name, known);
        throw errorLocation.Error($"'{path}' is not a parameter that has a value in this model. {suggestion}");
    }

    private bool IsElementOf(string family) =>
        IndexedName.Parse(Path) is (var name, not null) && (family == name || family == "modules." + name);

    private static ParameterRef ForElement(Component component, ParameterBase parameter, int element)
    {
        string subscript = parameter is ParameterList ? $"[{element}]" : "";
        string path = $"{component.Name}.{parameter.Name}{subscript}";
        var independent = new IndependentVariable(parameter.Slot + element, VariableAction.Replace);
        return new ParameterRef(path, parameter, independent, parameter.Values![element]);
    }
}
