using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>What a swap of modules changed besides the response: a path of the scenario, or a connection.</summary>
/// <param name="swapped">The names of the modules that differ.</param>
internal sealed class SwapChanges(Model before, Model after, IEnumerable<string> swapped)
{
    public IEnumerable<RunWarning> Find() => [.. swapped.SelectMany(ChangedPaths), .. LostConnections()];

    private static bool Agree(Series old, Series now, Clock clock) =>
        old.Given is not null
        && now.Given is not null
        && clock.YearsOfPeriods().All(year => Math.Abs(old[year] - now[year]) <= 1e-9 * (1 + Math.Abs(old[year])));

    private IEnumerable<RunWarning> ChangedPaths(string name)
    {
        if (before.ComponentNamed(name) is not { } old || after.ComponentNamed(name) is not { } now)
        {
            yield break;
        }

        foreach (Series series in old.Declarations.OfType<Series>().Where(series => series.Given is not null))
        {
            var successor = now.FindConfigurable(series.Name) as Series;
            bool wasStated = old.Choice.Config[series.Name] is not null;
            bool isRestated =
                now.Choice.Config.AllMembers.ContainsKey(series.Name)
                || after.Quantities.Any(input => input.Owner is null && input.Name == series.Name);
            bool followsScenario = after.Scenario.Any(path => path.Name == series.Name);
            bool belongsToRun = wasStated || (WiringWarnings.IsClimate(old) && !followsScenario);
            if (isRestated || !belongsToRun || successor is { InUse: false })
            {
                continue;
            }

            string path = now.Choice.PathOf(series.Name);
            if (successor is null && series.Given!.Values.Any(value => value != 0))
            {
                yield return new RunWarning(
                    $"swap: {path}",
                    $"The swap of '{name}' drops '{series.Name}': {now.Choice.Entry.Name} has no such series, so the scenario differs. Choose a module that has it."
                );
            }
            else if (successor is not null && !Agree(series, successor, now.Clock))
            {
                yield return new RunWarning(
                    $"swap: {path}",
                    $"The swap of '{name}' also changes '{series.Name}', which is part of the scenario. State {path} to say which path you mean."
                );
            }
        }
    }

    private IEnumerable<RunWarning> LostConnections()
    {
        foreach (Connection now in after.Connections)
        {
            Connection? old = before.Connections.FirstOrDefault(old =>
                old.Reader.Name == now.Reader.Name && old.Input.Name == now.Input.Name
            );
            if (old?.Source is not { } source || now.Reader.Choice.Config["connect"]?[now.Input.Name] is not null)
            {
                continue;
            }

            bool wasChosen = old.Reader.Choice.Config["connect"]?[old.Input.Name] is not null;
            bool stillExists = after.Quantities.Any(quantity => quantity.FullName == source.FullName);
            if (now.Source is null || (wasChosen && stillExists && now.Source.FullName != source.FullName))
            {
                string input = $"{now.Reader.Name}.{now.Input.Name}";
                string remedy = stillExists
                    ? $$"""Add "connect": { "{{now.Input.Name}}": "{{source.FullName}}" } to '{{now.Reader.Name}}'."""
                    : $"Prescribe '{now.Input.Name}' under \"inputs\".";
                string replacement = now.Source is null
                    ? $"its default of {now.Input.Default}"
                    : $"'{now.Source.FullName}'";
                yield return new RunWarning(
                    $"swap: {input}",
                    $"After the swap, '{input}' takes {replacement} in place of '{source.FullName}'. {remedy}"
                );
            }
        }
    }
}
