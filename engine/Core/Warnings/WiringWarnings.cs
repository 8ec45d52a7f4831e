using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>
/// Finds wiring that runs, and yet leaves out a part of the scenario or joins quantities that mean different things.
/// </summary>
internal sealed class WiringWarnings(Model model, ConfigNode config, ModuleCatalog catalog)
{
    /// <summary>Damage functions are fitted to warming since 1900 or before.</summary>
    public const int LatestPreindustrialYear = 1900;

    /// <summary>Quantities that a module gives only so that they warm the climate.</summary>
    private static readonly string[] Drivers =
    [
        SharedQuantities.Forcing,
        SharedQuantities.AddedForcing,
        SharedQuantities.OtherEmissions,
    ];

    /// <summary>
    /// Whether the model works out its warming from its own emissions, so that every driver ought to count.
    /// </summary>
    private bool ComputesWarming => model.Components.Any(IsClimate) && !model.Quantities.Any(IsPrescribedForcing);

    public static bool IsClimate(Component component) => HasOutput(component, SharedQuantities.Temperature);

    public IEnumerable<RunWarning> Find() =>
        [
            .. FindUnusedScenarioPaths(),
            .. FindUnreadDrivers(),
            .. FindUnreadGases(),
            .. FindBypassedEmissions(),
            .. FindPerHeadMismatches(),
            .. FindLateBaselines(),
            .. new DamageWarnings(model).Find(),
        ];

    private static bool HasOutput(Component component, string name) =>
        component.Declarations.OfType<Output>().Any(output => output.BaseName() == name);

    private static bool IsPrescribedForcing(Quantity quantity) =>
        quantity is { Name: SharedQuantities.Forcing, Owner: null or { Formula.FollowsData: true } };

    private IEnumerable<RunWarning> FindUnusedScenarioPaths()
    {
        foreach (ScenarioPath path in model.Scenario)
        {
            Component[] users = [.. model.Components.Where(component => CanUse(component, path))];
            bool isFromConfig = path.Source is null;
            bool allStateTheirOwn = users.All(component => component.Choice.Config[path.Name] is not null);
            bool isZero = path.Value.IsNumber && path.Value.Number == 0;
            if (isFromConfig && allStateTheirOwn)
            {
                yield return UnusedKeys.NoEffectWarning(
                    $"scenario.{path.Name}",
                    "no module uses a series of that name without stating its own. Remove it."
                );
            }
            else if (users.Length == 0 && ComputesWarming && !isZero && !IsGivenByFormula(path.Name))
            {
                yield return UnusedPresetPathWarning(path);
            }
        }
    }

    private bool IsGivenByFormula(string name) =>
        model.ComponentNamed(name) is { Formula: not null } formula && model.IsRead(formula);

    private static bool CanUse(Component component, ScenarioPath path) =>
        path.IsMeantFor(component.Choice) && component.FindConfigurable(path.Name)!.InUse;

    private RunWarning UnusedPresetPathWarning(ScenarioPath path)
    {
        bool isInput = model.Connections.Any(connection => connection.Input.Name == path.Name);
        string remedy = isInput ? "Prescribe it under \"inputs\"" : "Choose a climate that has a series of that name";
        return new RunWarning(
            $"scenario: {path.Name}",
            $"No module takes '{path.Name}', which belongs to the scenario of '{path.Source!.Name}', "
                + "so the run is without it. "
                + $$"""{{remedy}}, or leave it out on purpose with "scenario": { "{{path.Name}}": null }."""
        );
    }

    private IEnumerable<RunWarning> FindUnreadDrivers()
    {
        if (!ComputesWarming)
        {
            yield break;
        }

        foreach (Quantity driver in model.Quantities.Where(IsUnreadDriver))
        {
            yield return new RunWarning(
                $"unread: {driver.FullName}",
                $"No module reads '{driver.FullName}', so it warms nothing. {UnreadDriverRemedy(driver)}"
            );
        }
    }

    private bool IsUnreadDriver(Quantity quantity)
    {
        if (!Drivers.Contains(quantity.Name) || model.IsRead(quantity))
        {
            return false;
        }

        Component? owner = quantity.Owner;
        return owner is not null && !IsClimate(owner) && !IsDetachedEconomy(owner);
    }

    /// <summary>
    /// Whether it is an economy that serves for its consumption alone, while the climate follows other emissions.
    /// </summary>
    private bool IsDetachedEconomy(Component component)
    {
        bool ReadsItsEmissions(Connection connection) =>
            connection.Source?.Owner == component && connection.Input.Name == SharedQuantities.TotalEmissions;

        return HasOutput(component, SharedQuantities.TotalEmissions) && !model.Connections.Any(ReadsItsEmissions);
    }

    private string UnreadDriverRemedy(Quantity driver)
    {
        bool ReadsDriver(Model changed) =>
            changed.Connections.Any(connection => connection.Source?.FullName == driver.FullName);

        var climateSwitches = model.Components.Where(IsClimate).SelectMany(SettingChange.Switches);
        if (FindFix(climateSwitches, ReadsDriver) is { } fix)
        {
            return $"Set {fix}.";
        }

        ModuleEntry? reader = FindBuiltInReader(driver.Name);
        string example = reader is null ? "" : $", such as {reader.Name}";
        return $"Add a module that takes '{driver.Name}'{example}, or use a climate that does.";
    }

    /// <summary>The first of some changes after which the model builds and passes a test.</summary>
    private SettingChange? FindFix(IEnumerable<SettingChange> changes, Func<Model, bool> isFixed)
    {
        foreach (SettingChange change in changes)
        {
            Model? changed = change.TryBuild(config, catalog);
            if (changed is not null && isFixed(changed))
            {
                return change;
            }
        }

        return null;
    }

    /// <summary>A built-in module that reads a quantity and is not a climate.</summary>
    private ModuleEntry? FindBuiltInReader(string quantityName)
    {
        foreach (ModuleEntry entry in catalog.Modules.Where(IsBuiltIn))
        {
            IReadOnlyList<Declaration> declarations = ReflectedModule.Create(entry, config).Declarations;
            bool readsQuantity = declarations.OfType<Input>().Any(input => input.Name == quantityName);
            bool isClimate = declarations.OfType<Output>().Any(output => output.Name == SharedQuantities.Temperature);
            if (readsQuantity && !isClimate)
            {
                return entry;
            }
        }

        return null;
    }

    private static bool IsBuiltIn(ModuleEntry entry) =>
        entry.Plugin.Folder.StartsWith(AppContext.BaseDirectory, StringComparison.Ordinal);

    /// <summary>The cycle of a gas, none of whose outputs is read.</summary>
    private IEnumerable<RunWarning> FindUnreadGases()
    {
        if (!ComputesWarming)
        {
            yield break;
        }

        foreach (Quantity gas in model.Quantities.Where(IsConcentration))
        {
            Component? cycle = gas.Owner;
            if (cycle is { Formula: null } && !model.IsRead(cycle))
            {
                yield return new RunWarning(
                    $"unread: {cycle.Name}",
                    $"No module reads '{gas.FullName}', so it warms nothing. "
                        + $"Add a module that takes it, or remove '{cycle.Name}'."
                );
            }
        }
    }

    private static bool IsConcentration(Quantity quantity) =>
        quantity.Name.StartsWith(SharedQuantities.Concentration, StringComparison.Ordinal);

    /// <summary>
    /// An economy's social cost of carbon is that of its total emissions, and so is zero if the climate follows others.
    /// </summary>
    private IEnumerable<RunWarning> FindBypassedEmissions()
    {
        foreach (Quantity emissions in model.Quantities.Where(IsUnreadEmissionsOfEconomy))
        {
            foreach (Connection connection in model.Connections)
            {
                if (connection is { Input.Name: SharedQuantities.TotalEmissions, Source: { } source })
                {
                    string reader = connection.Reader.Name;
                    yield return new RunWarning(
                        $"unread: {emissions.FullName}",
                        $"'{reader}' reads '{source.FullName}', and nothing reads '{emissions.FullName}', "
                            + $"so '{SharedQuantities.SocialCost}', which is the cost of the latter, "
                            + $"leaves out all damage. Connect '{reader}' to it."
                    );
                }
            }
        }
    }

    private bool IsUnreadEmissionsOfEconomy(Quantity quantity)
    {
        if (quantity.Name != SharedQuantities.TotalEmissions || quantity.Owner is null)
        {
            return false;
        }

        return HasOutput(quantity.Owner, SharedQuantities.Welfare) && !model.IsRead(quantity);
    }

    private IEnumerable<RunWarning> FindPerHeadMismatches()
    {
        foreach (Connection connection in model.Connections)
        {
            if (connection.Source is not { } source)
            {
                continue;
            }

            if (QuantityNames.IsPerHead(source.BaseName) != QuantityNames.IsPerHead(connection.Input.BaseName()))
            {
                string input = $"{connection.Reader.Name}.{connection.Input.BaseName()}";
                yield return new RunWarning(
                    $"per head: {input}",
                    $"'{input}' is connected to '{source.FullName}', but by their names only one of them is per head. "
                        + "Connect another quantity."
                );
            }
        }
    }

    private IEnumerable<RunWarning> FindLateBaselines()
    {
        foreach (Connection connection in model.Connections)
        {
            if (
                connection.Source
                is not { Port.Name: SharedQuantities.Temperature or SharedQuantities.RebasedTemperature } warming
            )
            {
                continue;
            }

            int? baselineYear = warming.Port.BaselineYear;
            if (baselineYear > LatestPreindustrialYear && HasOutput(connection.Reader, SharedQuantities.LossShare))
            {
                yield return new RunWarning(
                    $"baseline: {warming.FullName}",
                    $"'{warming.FullName}' counts warming from {baselineYear}, "
                        + $"but damage functions such as '{connection.Reader.Name}' expect it from before industry, "
                        + $"so the loss is too low. {LateBaselineRemedy(warming)}"
                );
            }
        }
    }

    private string LateBaselineRemedy(Quantity warming)
    {
        bool IsWarmingSincePreindustrial(Quantity quantity) =>
            quantity.FullName == warming.FullName && quantity.Port!.BaselineYear <= LatestPreindustrialYear;

        Component climate = warming.Owner!;
        IEnumerable<SettingChange> presets = SettingChange.Presets(climate);
        SettingChange? fix = FindFix(presets, changed => changed.Quantities.Any(IsWarmingSincePreindustrial));
        return fix is null ? $"Give '{climate.Name}' an earlier baseline." : $"Set {fix}.";
    }
}
