using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Wiring that runs, and yet leaves out a part of the scenario or joins quantities that mean different things.</summary>
internal sealed class WiringWarnings(Model model, ConfigNode config, ModuleCatalog catalog)
{
    /// <summary>Damage functions are fitted to warming since 1900 or before.</summary>
    private const int LatestPreindustrialYear = 1900;

    /// <summary>Quantities that a module gives only so that they warm the climate.</summary>
    private static readonly string[] Drivers =
    [
        SharedQuantities.Forcing,
        SharedQuantities.AddedForcing,
        SharedQuantities.OtherEmissions,
    ];

    /// <summary>Whether the model works out its warming from its own emissions, so that every driver ought to count.</summary>
    private bool ComputesWarming =>
        model.Components.Any(IsClimate)
        && !model.Quantities.Any(quantity => quantity is { Name: SharedQuantities.Forcing, Owner: null });

    public static bool IsClimate(Component module) => Gives(module, SharedQuantities.Temperature);

    public IEnumerable<RunWarning> Find() =>
        [
            .. UntakenScenario(),
            .. UnreadDrivers(),
            .. UnreadGases(),
            .. BypassedEmissions(),
            .. PerHeadForTotal(),
            .. LateBaselines(),
        ];

    private static bool Gives(Component module, string name) =>
        module.Declarations.Any(output => output is Output && output.Name == name);

    private IEnumerable<RunWarning> UntakenScenario()
    {
        foreach (ScenarioPath path in model.Scenario)
        {
            Component[] takers =
            [
                .. model.Components.Where(module =>
                    path.IsMeantFor(module.Choice) && module.FindConfigurable(path.Name)!.InUse
                ),
            ];
            bool isZero = path.Value.IsNumber && path.Value.Number == 0;
            if (path.Source is null && takers.All(module => module.Choice.Config[path.Name] is not null))
            {
                yield return UnusedKeys.Warning(
                    $"scenario.{path.Name}",
                    "no module uses a series of that name without stating its own. Remove it."
                );
            }
            else if (takers.Length == 0 && ComputesWarming && !isZero)
            {
                bool isInput = model.Connections.Any(connection => connection.Input.Name == path.Name);
                string remedy = isInput
                    ? "Prescribe it under \"inputs\""
                    : "Choose a climate that has a series of that name";
                yield return new RunWarning(
                    $"scenario: {path.Name}",
                    $"No module takes '{path.Name}', which belongs to the scenario of '{path.Source!.Name}', so the run is without it. "
                        + $$"""{{remedy}}, or leave it out on purpose with "scenario": { "{{path.Name}}": null }."""
                );
            }
        }
    }

    private IEnumerable<RunWarning> UnreadDrivers()
    {
        var unread = model.Quantities.Where(quantity =>
            Drivers.Contains(quantity.Name)
            && !model.IsRead(quantity)
            && quantity.Owner is { } owner
            && !IsClimate(owner)
            && !IsDetached(owner)
        );
        foreach (Quantity driver in ComputesWarming ? unread : [])
        {
            SettingChange? cure = model
                .Components.Where(IsClimate)
                .SelectMany(SettingChange.Switches)
                .FirstOrDefault(change =>
                    change
                        .TryBuild(config, catalog)
                        ?.Connections.Any(connection => connection.Source?.FullName == driver.FullName) == true
                );
            string remedy = cure is not null
                ? $"Set {cure}."
                : $"Add a module that takes '{driver.Name}'{Takers(driver.Name)}, or use a climate that does.";
            yield return new RunWarning(
                $"unread: {driver.FullName}",
                $"No module reads '{driver.FullName}', so it warms nothing. {remedy}"
            );
        }
    }

    /// <summary>The cycle of a gas that stands beside the model, with nothing that reads it.</summary>
    private IEnumerable<RunWarning> UnreadGases() =>
        from gas in model.Quantities
        where
            ComputesWarming
            && gas.Owner is not null
            && gas.Name.StartsWith(SharedQuantities.Concentration, StringComparison.Ordinal)
        where !model.Connections.Any(connection => connection.Source?.Owner == gas.Owner)
        select new RunWarning(
            $"unread: {gas.Owner!.Name}",
            $"No module reads '{gas.FullName}', so it warms nothing. Add a module that takes it, or remove '{gas.Owner.Name}'."
        );

    /// <summary>An economy's social cost of carbon is that of its total emissions, and so is zero if the climate follows others.</summary>
    private IEnumerable<RunWarning> BypassedEmissions() =>
        from total in model.Quantities
        where
            total is { Name: SharedQuantities.TotalEmissions, Owner: { } economy }
            && Gives(economy, SharedQuantities.Welfare)
            && !model.IsRead(total)
        from connection in model.Connections
        where connection is { Input.Name: SharedQuantities.TotalEmissions, Source: not null }
        select new RunWarning(
            $"unread: {total.FullName}",
            $"'{connection.Reader.Name}' reads '{connection.Source!.FullName}', and nothing reads '{total.FullName}', "
                + $"so '{SharedQuantities.SocialCost}', which is the cost of the latter, leaves out all damage. Connect '{connection.Reader.Name}' to it."
        );

    /// <summary>Whether an economy serves for its consumption alone, and the climate follows other emissions than its own.</summary>
    private bool IsDetached(Component economy) =>
        Gives(economy, SharedQuantities.TotalEmissions)
        && !model.Connections.Any(connection =>
            connection.Source?.Owner == economy && connection.Input.Name == SharedQuantities.TotalEmissions
        );

    /// <summary>A built-in module that takes a quantity and is no climate, as ", such as NAME".</summary>
    private string Takers(string name)
    {
        foreach (
            ModuleEntry entry in catalog.Modules.Where(entry =>
                entry.Plugin.Folder.StartsWith(AppContext.BaseDirectory, StringComparison.Ordinal)
            )
        )
        {
            IReadOnlyList<Declaration> declarations = ReflectedModule.Create(entry, config).Declarations;
            if (
                declarations.Any(input => input is Input && input.Name == name)
                && !declarations.Any(output => output is Output { Name: SharedQuantities.Temperature })
            )
            {
                return $", such as {entry.Name}";
            }
        }

        return "";
    }

    private IEnumerable<RunWarning> PerHeadForTotal() =>
        from connection in model.Connections
        where
            connection.Source is { } source
            && QuantityNames.IsPerHead(source.Name) != QuantityNames.IsPerHead(connection.Input.Name)
        let input = $"{connection.Reader.Name}.{connection.Input.Name}"
        select new RunWarning(
            $"per head: {input}",
            $"'{input}' is connected to '{connection.Source!.FullName}', but by their names only one of them is per head. Connect another quantity."
        );

    private IEnumerable<RunWarning> LateBaselines() =>
        from connection in model.Connections
        where connection.Source?.Port is { Name: SharedQuantities.Temperature, BaselineYear: > LatestPreindustrialYear }
        where Gives(connection.Reader, SharedQuantities.LossShare)
        let source = connection.Source!
        select new RunWarning(
            $"baseline: {source.FullName}",
            $"'{source.FullName}' counts warming from {source.Port!.BaselineYear}, but damage functions such as '{connection.Reader.Name}' "
                + $"expect it from before industry, so the loss is too low. {EarlierBaseline(source)}"
        );

    private string EarlierBaseline(Quantity warming)
    {
        SettingChange? cure = SettingChange
            .Presets(warming.Owner!)
            .FirstOrDefault(change =>
                change
                    .TryBuild(config, catalog)
                    ?.Quantities.Any(quantity =>
                        quantity.FullName == warming.FullName && quantity.Port!.BaselineYear <= LatestPreindustrialYear
                    ) == true
            );
        return cure is not null ? $"Set {cure}." : $"Give '{warming.Owner!.Name}' an earlier baseline.";
    }
}
