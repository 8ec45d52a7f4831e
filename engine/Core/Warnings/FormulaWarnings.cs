using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Finds formulas that no module reads, although their names suggest that one is meant to.</summary>
internal sealed class FormulaWarnings(Model model, ConfigNode config)
{
    public IEnumerable<RunWarning> Find() =>
        from formula in model.Components
        where formula.Formula is not null && !model.IsRead(formula)
        let remedy = RemedyForKey(formula.Name) ?? RemedyForMisspelling(formula.Name)
        where remedy is not null
        select new RunWarning($"unread: {formula.Name}", $"No module reads the formula '{formula.Name}'. {remedy}");

    /// <summary>A formula feeds inputs. One with the name of a series or a control looks as if it set that.</summary>
    private string? RemedyForKey(string name)
    {
        bool HasKey(Component module) => module.FindConfigurable(name) is (Series or Control) and { InUse: true };

        return model.Components.FirstOrDefault(HasKey) is { } module
            ? $"'{module.Name}' has a key of that name, but a formula feeds inputs alone. "
                + $"Give the values in {module.Choice.PathOf(name)}, "
                + $"or name the formula for an input that 'couple modules {module.Choice.Entry.Name}' lists."
            : null;
    }

    /// <summary>A formula that the study, an output or the headline names has a use of its own.</summary>
    private string? RemedyForMisspelling(string name)
    {
        if (config.AllStrings().Any(text => IndexedName.Parse(text).Name == name))
        {
            return null;
        }

        IEnumerable<string> inputs = model
            .Connections.Where(connection => connection.Reader.Formula is null)
            .Select(connection => connection.Input.BaseName());

        // A longer name, such as temperature_c, is more likely a new quantity than a slip.
        string[] candidates =
        [
            .. inputs.Distinct().Where(input => !name.StartsWith(input + "_", StringComparison.Ordinal)),
        ];
        return Suggestion.Nearest(name, candidates, maxEdits: 2) is { } nearest && nearest != name
            ? $"If it is to take the place of '{nearest}', give it that name. "
                + "If it is only a result, add it to 'headline'."
            : null;
    }
}
