using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Finds damages that no consumption bears, and warming that is measured from the wrong years.</summary>
internal sealed class DamageWarnings(Model model)
{
    public IEnumerable<RunWarning> Find() => [.. FindSectorsLeftOut(), .. FindOtherBaselines()];

    private static bool IsDamage(Port port) =>
        port.Name.StartsWith(SharedQuantities.DamagePrefix, StringComparison.Ordinal)
        && port.Kind == QuantityKind.Flow
        && Unit.Parse(port.Unit).Dimensions.Keys.Any(UnitConversions.IsPriceYear);

    /// <summary>An indexed one is here once, as its template.</summary>
    private static IEnumerable<TPort> DamagesOf<TPort>(Component component)
        where TPort : Port =>
        component
            .Declarations.Select(declaration => declaration.Family?.Template ?? declaration)
            .Distinct()
            .OfType<TPort>()
            .Where(port => port is not State && IsDamage(port));

    private static bool GivesTotal(Component component) =>
        DamagesOf<Output>(component).Any(output => output.Name == SharedQuantities.TotalDamage);

    /// <summary>All years before industry count as one.</summary>
    private static int EraOf(int? baselineYear) => Math.Max(baselineYear ?? 0, WiringWarnings.LatestPreindustrialYear);

    private static string Describe(int era) =>
        era > WiringWarnings.LatestPreindustrialYear ? $"around {era}" : "before industry";

    private IEnumerable<RunWarning> FindSectorsLeftOut()
    {
        if (model.Components.FirstOrDefault(GivesTotal) is not { } economy)
        {
            yield break;
        }

        // A module that reads a damage derives its own from that one, and so is no further sector.
        Connection[] readDamages =
        [
            .. model
                .Connections.DistinctBy(connection => (connection.Reader, connection.Input.BaseName()))
                .Where(connection => connection.Source?.Port is { } port && IsDamage(port)),
        ];
        var sectors = model.Components.Except(readDamages.Select(connection => connection.Reader).Append(economy));
        HashSet<string> borne = BorneBy(economy, readDamages);
        foreach (Component sector in sectors)
        {
            foreach (Output damage in DamagesOf<Output>(sector))
            {
                if (!borne.Contains($"{sector.Name}.{damage.Name}"))
                {
                    yield return LeftOutWarning(sector, damage, economy);
                }
            }
        }
    }

    /// <summary>The full names of the damages that reach a module, directly or through others.</summary>
    private static HashSet<string> BorneBy(Component economy, Connection[] readDamages)
    {
        HashSet<string> borne = [];
        Queue<Component?> readers = new([economy]);
        while (readers.TryDequeue(out Component? reader))
        {
            foreach (Connection connection in readDamages.Where(connection => connection.Reader == reader))
            {
                if (borne.Add(connection.Source!.FullBaseName))
                {
                    readers.Enqueue(connection.Source.Owner);
                }
            }
        }

        return borne;
    }

    private static RunWarning LeftOutWarning(Component sector, Output damage, Component economy)
    {
        string name = damage.Name[SharedQuantities.DamagePrefix.Length..];
        Declaration? list = economy.Choice.Reflected.Configurable.OfType<Setting<string[]>>().FirstOrDefault();
        string remedy = list is null
            ? $"Connect '{economy.Name}' to it"
            : $"Add \"{name}\" to {economy.Choice.PathOf(list.Name)}";
        return new RunWarning(
            $"unread: {sector.Name}.{damage.Name}",
            $"'{economy.Name}' does not take '{sector.Name}.{damage.Name}' off consumption, so social costs "
                + $"leave it out. {remedy}, or remove '{sector.Name}'."
        );
    }

    private IEnumerable<RunWarning> FindOtherBaselines()
    {
        foreach (Connection connection in model.Connections.Where(each => each.Input.BaselineYear is not null))
        {
            // Only of these is the baseline known: data and formulas state none.
            if (connection.Source?.Port is not ({ Name: SharedQuantities.Temperature } or { BaselineYear: not null }))
            {
                continue;
            }

            int given = EraOf(connection.Source.Port.BaselineYear);
            int needed = EraOf(connection.Input.BaselineYear);
            if (given != needed)
            {
                string input = $"{connection.Reader.Name}.{connection.Input.BaseName()}";
                yield return new RunWarning(
                    $"baseline: {input}",
                    $"'{connection.Source.FullName}' counts from {Describe(given)}, but '{input}' has to count from "
                        + $"{Describe(needed)}: {connection.Input.Description} "
                        + $"Give '{connection.Source.Owner!.Name}' that baseline, or connect another quantity."
                );
            }
        }
    }
}
