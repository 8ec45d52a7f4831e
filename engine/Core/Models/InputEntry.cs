using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>One entry of a config's <c>inputs</c>: one path, or with <c>by</c> a path for each label.</summary>
internal sealed class InputEntry
{
    public InputEntry(ConfigNode entry)
    {
        By = entry[ValuesByLabel.ByKey];
        if (By is null)
        {
            Paths = [(Label: null, entry.Bind<PrescribedInput>())];
            return;
        }

        entry.Require("unit", "Add the unit of the values, such as ppm or GtC/yr.");
        ConfigNode values = entry.Require("values", $"Add a path for each {By.Text}.");
        if (!ValuesByLabel.IsByLabel(values) || !values.Members.Any())
        {
            throw values.Expected($$"""a path for each {{By.Text}}, like { "North": { "2015": 1.2 } },""");
        }

        PrescribedInput Read(ConfigNode path) => ValuesByLabel.PartOf(entry, path).Bind<PrescribedInput>();
        Paths = [.. values.Members.Select(member => ((string?)member.Key, Read(member.Value)))];
    }

    /// <summary>The name of the dimension; null for one path.</summary>
    public ConfigNode? By { get; }

    public IReadOnlyList<(string? Label, PrescribedInput Path)> Paths { get; }
}
