using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>
/// Finds what a swap of modules changed besides the model's response: a path of the scenario, or a connection.
/// </summary>
/// <param name="swapped">The names of the components that differ.</param>
internal sealed class SwapChanges(Model before, Model after, IEnumerable<string> swapped)
{
    public IEnumerable<RunWarning> Find() => [.. swapped.SelectMany(FindChangedPaths), .. FindLostConnections()];

    private IEnumerable<RunWarning> FindChangedPaths(string name)
    {
        Component? oldComponent = before.ComponentNamed(name);
        Component? newComponent = after.ComponentNamed(name);
        if (oldComponent is null || newComponent is null)
        {
            yield break;
        }

        foreach (Series series in oldComponent.Declarations.OfType<Series>())
        {
            bool shouldCarryOver =
                series.Given is not null && BelongsToRun(series, oldComponent) && !IsRestated(series, newComponent);
            if (shouldCarryOver && DescribeChange(series, newComponent) is { } change)
            {
                string path = newComponent.Choice.PathOf(series.BaseName());
                yield return new RunWarning($"swap: {path}", $"The swap of '{name}' {change}");
            }
        }
    }

    /// <summary>True for a series that the config stated, and for a climate's own that no scenario supplies.</summary>
    private bool BelongsToRun(Series series, Component oldComponent)
    {
        bool wasStated = oldComponent.Choice.Config[series.BaseName()] is not null;
        bool followsScenario = after.Scenario.Any(path => path.Name == series.Name);
        return wasStated || (WiringWarnings.IsClimate(oldComponent) && !followsScenario);
    }

    /// <summary>Whether the config says what is to hold after the swap, even if only by a null.</summary>
    private bool IsRestated(Series series, Component newComponent)
    {
        bool isStated = newComponent.Choice.Config.AllMembers.ContainsKey(series.BaseName());
        bool isPrescribed = after.Quantities.Any(quantity => quantity.Owner is null && quantity.Name == series.Name);
        return isStated || isPrescribed;
    }

    /// <summary>What the swap does to a series, and the remedy; null if it makes no difference.</summary>
    private static string? DescribeChange(Series series, Component newComponent)
    {
        IEnumerable<Declaration> namesakes = newComponent.FindConfigurable(series.BaseName())?.Elements() ?? [];
        if (namesakes.FirstOrDefault(namesake => namesake.Name == series.Name) is not Series successor)
        {
            if (series.Given!.Values.All(value => value == 0))
            {
                return null;
            }

            return $"drops '{series.Name}': {newComponent.Choice.Entry.Name} has no such series, "
                + "so the scenario differs. Choose a module that has it.";
        }

        if (!successor.InUse || HaveSameValues(series, successor, newComponent.Clock))
        {
            return null;
        }

        string path = newComponent.Choice.PathOf(series.Name);
        return $"also changes '{series.Name}', which is part of the scenario. State {path} to say which path you mean.";
    }

    private static bool HaveSameValues(Series series, Series successor, Clock clock)
    {
        if (successor.Given is null)
        {
            return false;
        }

        return clock.YearsOfPeriods().All(year => Rounding.AreEqual(series[year], successor[year]));
    }

    private IEnumerable<RunWarning> FindLostConnections()
    {
        ILookup<string, Connection> oldConnections = before.Connections.ToLookup(KeyOf);
        HashSet<string> sourcesAfter = [.. after.Quantities.Select(quantity => quantity.FullName)];
        foreach (Connection connection in after.Connections)
        {
            Connection? oldConnection = oldConnections[KeyOf(connection)].FirstOrDefault();
            if (oldConnection?.Source is not { } oldSource || IsStated(connection))
            {
                continue;
            }

            bool oldSourceExists = sourcesAfter.Contains(oldSource.FullName);
            bool hasOtherSource = connection.Source?.FullName != oldSource.FullName;
            bool losesStatedSource = IsStated(oldConnection) && oldSourceExists && hasOtherSource;
            if (connection.Source is null || losesStatedSource)
            {
                yield return LostConnectionWarning(connection, oldSource, oldSourceExists);
            }
        }
    }

    private static string KeyOf(Connection connection) => $"{connection.Reader.Name}.{connection.Input.Name}";

    /// <summary>Whether the config makes the connection under <c>connect</c>, and not by the input's name.</summary>
    private static bool IsStated(Connection connection) =>
        connection.Reader.Choice.Config["connect"]?[connection.Input.BaseName()] is not null;

    private static RunWarning LostConnectionWarning(Connection connection, Quantity oldSource, bool oldSourceExists)
    {
        string reader = connection.Reader.Name;
        string input = connection.Input.BaseName();
        string replacement = connection.Source is null
            ? $"its default of {connection.Input.Default}"
            : $"'{connection.Source.FullName}'";
        string remedy = oldSourceExists
            ? $$"""Add "connect": { "{{input}}": "{{oldSource.FullBaseName}}" } to '{{reader}}'."""
            : $"Prescribe '{input}' under \"inputs\".";
        return new RunWarning(
            $"swap: {reader}.{input}",
            $"After the swap, '{reader}.{input}' takes {replacement} in place of '{oldSource.FullName}'. {remedy}"
        );
    }
}
